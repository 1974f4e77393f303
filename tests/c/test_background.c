/* Solving without blocking, cancelling, callbacks, and freeing in the middle of a solve. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <rectplan.h>
#include <time.h>

#include "check.h"

static rp_problem *easy, *endless;

static int32_t state_of(const rp_result *plan) {
    int32_t state = -1;
    OK(rp_result_poll(plan, &state, NULL, NULL, NULL));
    return state;
}

static int32_t stopped_by(const rp_result *plan) {
    int32_t cause = -1;
    OK(rp_result_status(plan, NULL, &cause));
    return cause;
}

static void await_a_layout(rp_result *plan) {
    const struct timespec pause = {0, 1000000};
    for (double objective = 0; !(objective > 0); nanosleep(&pause, NULL)) {
        int32_t state;
        OK(rp_result_poll(plan, &state, &objective, NULL, NULL));
        CHECK(state != RP_STATE_FAILED);
    }
}

static void a_solve_can_be_followed_and_cancelled(void) {
    rp_result *plan = rp_result_new(), *copy = rp_result_new();
    int32_t state;
    double objective, bound, seconds;
    CHECK(state_of(plan) == RP_STATE_EMPTY && rp_result_fetch(plan) == RP_ERROR_NO_PLAN);
    OK(rp_solve_start(endless, plan));
    OK(rp_result_wait(plan, 1, &state));
    CHECK(state == RP_STATE_RUNNING);
    await_a_layout(plan);
    OK(rp_result_poll(plan, &state, &objective, &bound, &seconds));
    CHECK(state == RP_STATE_RUNNING && objective < bound && seconds > 0);

    CHECK(rp_solve(easy, plan) == RP_ERROR_BUSY && rp_solve_start(easy, plan) == RP_ERROR_BUSY);
    CHECK(rp_result_reset(plan) == RP_ERROR_BUSY && rp_result_set_progress(plan, NULL, NULL, 0) == RP_ERROR_BUSY);
    CHECK(rp_result_status(plan, NULL, NULL) == RP_ERROR_NO_PLAN); /* Nothing is readable before a fetch. */
    OK(rp_result_fetch(plan));
    double fetched = number_of(plan, "objective");
    CHECK(fetched >= objective && stopped_by(plan) == RP_STOPPED_BY_NOTHING);
    OK(rp_problem_check_plan(endless, plan_json(plan), NULL, NULL));
    OK(rp_result_copy(plan, copy));
    OK(rp_result_wait(plan, 50, NULL));
    CHECK(number_of(plan, "objective") == fetched);

    OK(rp_result_cancel(plan));
    OK(rp_result_wait(plan, -1, &state));
    CHECK(state == RP_STATE_DONE && stopped_by(plan) == RP_STOPPED_BY_CANCELLED && number_of(plan, "objective") >= fetched);
    OK(rp_result_free(plan));
    CHECK(number_of(copy, "objective") == fetched && stopped_by(copy) == RP_STOPPED_BY_NOTHING);
    OK(rp_result_free(copy));
}

static void a_cancel_stays_until_the_reset(void) {
    rp_result *plan = rp_result_new();
    OK(rp_result_cancel(plan));
    for (int i = 0; i < 2; i++) {
        OK(rp_solve(endless, plan));
        CHECK(stopped_by(plan) == RP_STOPPED_BY_CANCELLED);
    }
    OK(rp_result_reset(plan));
    OK(rp_solve_start(endless, plan));
    await_a_layout(plan);
    OK(rp_result_wait(plan, 50, NULL));
    CHECK(state_of(plan) == RP_STATE_RUNNING);
    OK(rp_result_free(plan)); /* In the middle of the solve. */
}

static void the_job_is_copied_at_the_start(void) {
    rp_problem *job = job_from(EASY_JOB);
    rp_result *plan = rp_result_new();
    int32_t state;
    OK(rp_solve_start(job, plan));
    OK(rp_problem_unset(job, "parts"));
    OK(rp_result_wait(plan, -1, NULL));
    CHECK(close_to(number_of(plan, "objective"), EASY_OPTIMUM));

    OK(rp_solve_start(job, plan));
    OK(rp_problem_free(job));
    CHECK(rp_result_wait(plan, -1, &state) == RP_ERROR_INVALID && state == RP_STATE_FAILED);
    CHECK(strstr(plan_error(plan), "parts") && rp_result_status(plan, NULL, NULL) == RP_ERROR_NO_PLAN);
    OK(rp_result_free(plan));
}

static void *solve_endless(void *plan) { return OK(rp_solve(endless, plan)), NULL; }

static void freeing_ends_a_solve_that_blocks_another_thread(void) {
    rp_result *plan = rp_result_new();
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, solve_endless, plan) == 0);
    await_a_layout(plan);
    OK(rp_result_free(plan));
    CHECK(pthread_join(thread, NULL) == 0);
}

struct reports {
    rp_result *plan;
    int count;
    double objective;
};

static void cancel_after_three_plans(void *context, double objective, double bound, double seconds) {
    struct reports *reports = context;
    if (!(objective > 0)) return;
    CHECK(objective >= reports->objective && bound >= objective && seconds > 0);
    CHECK(rp_result_wait(reports->plan, -1, NULL) == RP_ERROR_BUSY && rp_result_free(reports->plan) == RP_ERROR_BUSY);
    OK(rp_result_fetch(reports->plan));
    reports->objective = objective;
    if (++reports->count == 3) OK(rp_result_cancel(reports->plan));
}

static void a_callback_follows_both_kinds_of_solve(void) {
    for (int blocking = 0; blocking < 2; blocking++) {
        struct reports reports = {rp_result_new(), 0, 0};
        CHECK(rp_result_set_progress(reports.plan, cancel_after_three_plans, &reports, 0) == RP_ERROR_ARGUMENT);
        OK(rp_result_set_progress(reports.plan, cancel_after_three_plans, &reports, 5));
        OK((blocking ? rp_solve : rp_solve_start)(endless, reports.plan));
        OK(rp_result_wait(reports.plan, -1, NULL));
        int count = reports.count;
        CHECK(count >= 4 && reports.objective == number_of(reports.plan, "objective"));

        OK(rp_result_reset(reports.plan));
        OK(rp_result_set_progress(reports.plan, NULL, NULL, 0));
        OK(rp_solve(easy, reports.plan));
        CHECK(reports.count == count);
        OK(rp_result_free(reports.plan));
    }
}

int main(void) {
    easy = job_from(EASY_JOB);
    endless = job_from(endless_job());
    a_solve_can_be_followed_and_cancelled();
    a_cancel_stays_until_the_reset();
    the_job_is_copied_at_the_start();
    freeing_ends_a_solve_that_blocks_another_thread();
    a_callback_follows_both_kinds_of_solve();
    OK(rp_problem_free(easy));
    OK(rp_problem_free(endless));
    return puts("passed") == EOF;
}
