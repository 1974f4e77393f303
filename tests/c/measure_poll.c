/* Times a poll and a cancel while every core is searching. A measurement, not a test of speed. */
#define _POSIX_C_SOURCE 200809L
#include <rectplan.h>
#include <time.h>

#include "check.h"

enum { POLLS = 1000000, CANCELS = 20 };

static double seconds(void) {
    struct timespec now;
    CHECK(clock_gettime(CLOCK_MONOTONIC, &now) == 0);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

int main(void) {
    rp_problem *job = job_from(endless_job());
    rp_result *plan = rp_result_new();
    double polling = 0, slowest_cancel = 0, objective;
    for (int round = 0; round < CANCELS; round++) {
        OK(rp_result_reset(plan));
        OK(rp_solve_start(job, plan));
        OK(rp_result_wait(plan, 10 * round, NULL));
        double start = seconds();
        for (int i = 0; i < POLLS / CANCELS; i++) OK(rp_result_poll(plan, NULL, &objective, NULL, NULL));
        double polled = seconds();
        OK(rp_result_cancel(plan));
        OK(rp_result_wait(plan, -1, NULL));
        double cancel = seconds() - polled;
        polling += polled - start;
        if (cancel > slowest_cancel) slowest_cancel = cancel;
    }
    printf("poll: mean %.2f us; cancel to final plan: worst of %d %.2f ms\n", polling / POLLS * 1e6, CANCELS, slowest_cancel * 1e3);
    return rp_problem_free(job) | rp_result_free(plan);
}
