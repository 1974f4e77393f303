/* A difficult host: a small stack, floating-point traps, another rounding, and many threads at once. */
#define _GNU_SOURCE
#include <fenv.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <rectplan.h>
#ifdef __linux__
#include <dirent.h>
#include <time.h>
#endif

#include "check.h"

enum { THREADS = 8, PLAN_BYTES = 1 << 14, NESTING = 1000000 };
static const char *job_text;
static char deep[2 * NESTING + 16];

/* Solves with a work limit, so that every call must give the same layouts. */
static void *solve(void *json) {
    rp_problem *job = job_from(job_text);
    rp_result *plan = rp_result_new();
    CHECK(rp_problem_set_number(job, "kerf", NAN) == RP_ERROR_INVALID);
    OK(rp_problem_set_number(job, "kerf", 0.1));
    OK(rp_problem_set_number(job, "options.threads", 2));
    OK(rp_problem_set_integer(job, "options.work_limit", 20000000));
    OK(rp_solve(job, plan));
    OK(rp_result_json(plan, json, PLAN_BYTES, NULL));
    OK(rp_result_load_json(plan, job, json));
    OK(rp_problem_load_json(job, EASY_JOB));
    OK(rp_problem_set_text(job, "options.method", "paper")); /* This is sure to use the LP solver. */
    OK(rp_solve(job, plan));
    CHECK(rp_problem_load_json(job, deep) == RP_ERROR_INVALID);
    OK(rp_problem_free(job));
    OK(rp_result_free(plan));
    return NULL;
}

static void *solve_with_traps(void *json) {
    CHECK(fesetround(FE_UPWARD) == 0 && feclearexcept(FE_ALL_EXCEPT) == 0);
#ifdef __GLIBC__
    feenableexcept(FE_ALL_EXCEPT); /* Many ARM processors have no traps, and then this does nothing. */
    int traps = fegetexcept();
    solve(json);
    CHECK(fegetexcept() == traps);
#else
    solve(json);
#endif
    CHECK(fegetround() == FE_UPWARD && fetestexcept(FE_ALL_EXCEPT) == 0);
    return NULL;
}

#ifdef __linux__
static int threads_in_process(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    CHECK(tasks);
    while (readdir(tasks)) count++;
    closedir(tasks);
    return count;
}

/* The kernel lists a thread for a moment after it has been joined. */
static void threads_return_to(int count) {
    const struct timespec pause = {0, 10000000};
    for (int tries = 0; threads_in_process() != count; tries++) CHECK(tries < 500 && nanosleep(&pause, NULL) == 0);
}
#else
static int threads_in_process(void) { return 0; }
static void threads_return_to(int count) { (void)count; }
#endif

int main(void) {
    static char alone[PLAN_BYTES], together[THREADS][PLAN_BYTES];
    pthread_t threads[THREADS];
    pthread_attr_t small_stack;
    int threads_before = threads_in_process(), start = sprintf(deep, "{\"parts\":");
    memset(deep + start, '[', NESTING);
    memset(deep + start + NESTING, ']', NESTING);
    strcat(deep, "}");
    job_text = endless_job();
    setlocale(LC_ALL, ""); /* Run it under a locale with decimal commas to try that too. */

    solve(alone);
    CHECK(pthread_attr_init(&small_stack) == 0 && pthread_attr_setstacksize(&small_stack, 128 << 10) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_create(threads + i, &small_stack, solve_with_traps, together[i]) == 0);
    for (int i = 0; i < THREADS; i++) {
        CHECK(pthread_join(threads[i], NULL) == 0);
        CHECK(strcmp(strstr(together[i], "\"layouts\""), strstr(alone, "\"layouts\"")) == 0);
    }
    threads_return_to(threads_before);
    return puts("passed") == EOF;
}
