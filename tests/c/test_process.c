/* What the library leaves alone in its process: it loads no other library, and survives a fork. For Linux. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <rectplan.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "kinds.h"

/* This stands in for the C library's function, for the whole process. */
void *dlopen(const char *file, int flags) {
    fprintf(stderr, "dlopen(\"%s\", %d) was called\n", file ? file : "", flags);
    _exit(1);
}

static void solve_each_kind(rp_result *plan) {
    static char json[JOB_BYTES];
    for (int kind = 0; kind < KINDS; kind++) {
        rp_problem *job = job_from(job_of_kind(json, kind, 30, 20000000));
        OK(rp_solve(job, plan));
        CHECK(number_of(plan, "objective") > 0);
        OK(rp_problem_free(job));
    }
}

int main(void) {
    rp_problem *job = job_from(EASY_JOB);
    rp_result *plan = rp_result_new();
    int status = -1;
    solve_each_kind(plan);
    OK(rp_problem_set_text(job, "options.method", "paper")); /* This is sure to use HiGHS. */
    OK(rp_solve(job, plan));

    pid_t child = fork();
    CHECK(child >= 0);
    /* Both processes read the plan from before, and go on with the same handles and with new ones. */
    CHECK(close_to(number_of(plan, "objective"), EASY_OPTIMUM));
    OK(rp_solve_start(job, plan));
    OK(rp_result_wait(plan, -1, NULL));
    CHECK(close_to(number_of(plan, "objective"), EASY_OPTIMUM));
    solve_each_kind(plan);
    OK(rp_problem_free(job));
    OK(rp_result_free(plan));
    if (child == 0) return 0;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    return puts("passed") == EOF;
}
