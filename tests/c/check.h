/* What the C tests share. Include the library's header first. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define OK(call) CHECK((call) == RP_OK)

/* Two parts of 498.4 and a kerf of 3.2 fill the length exactly, so the optimum is 2 * 498.4 * 500. */
#define EASY_JOB \
    "{\"goal\":\"max_value\",\"kerf\":3.2,\"sheets\":[{\"length\":1000,\"width\":500}]," \
    "\"parts\":[{\"length\":498.4,\"width\":500,\"quantity\":3}]}"
#define EASY_OPTIMUM 498400.0

static inline int close_to(double a, double b) { return a - b < 1e-6 && b - a < 1e-6; }

/* A job that runs until it is cancelled: sixty odd sizes, of which about half fit. */
static inline const char *endless_job(void) {
    static char job[4096];
    unsigned random = 7;
    int at = sprintf(job, "{\"goal\":\"max_value\",\"options\":{\"time_limit\":3600},"
                          "\"sheets\":[{\"length\":1000,\"width\":1000}],\"parts\":[");
    for (int i = 0; i < 120; i++) {
        random = random * 1103515245u + 12345u;
        at += sprintf(job + at, i % 2 ? "\"width\":%u.%03u}," : "{\"length\":%u.%03u,", 90 + (random >> 16) % 190,
                      (random >> 8) % 1000);
    }
    sprintf(job + at - 1, "]}");
    return job;
}

#ifdef RECTPLAN_H
/* The text of the last of these calls. */
static char text[1 << 16];

static inline const char *job_json(const rp_problem *job) { return OK(rp_problem_json(job, text, sizeof text, NULL)), text; }
static inline const char *job_error(const rp_problem *job) { return OK(rp_problem_error(job, text, sizeof text, NULL)), text; }
static inline const char *plan_json(const rp_result *plan) { return OK(rp_result_json(plan, text, sizeof text, NULL)), text; }
static inline const char *plan_error(const rp_result *plan) { return OK(rp_result_error(plan, text, sizeof text, NULL)), text; }

static inline rp_problem *job_from(const char *json) {
    rp_problem *job = rp_problem_new();
    OK(rp_problem_load_json(job, json));
    return job;
}

static inline double number_of(const rp_result *plan, const char *field) {
    double number = 0;
    OK(rp_result_number(plan, field, &number));
    return number;
}
#endif

#endif
