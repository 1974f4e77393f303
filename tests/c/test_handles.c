/* Handles, buffers and error texts. */
#include <rectplan.h>

#include "check.h"

static void refuses_job_handle(rp_problem *bad) {
    rp_result *plan = rp_result_new();
    CHECK(rp_problem_load_json(bad, EASY_JOB) == RP_ERROR_HANDLE);
    CHECK(rp_problem_json(bad, text, sizeof text, NULL) == RP_ERROR_HANDLE);
    CHECK(rp_problem_error(bad, text, sizeof text, NULL) == RP_ERROR_HANDLE);
    CHECK(rp_problem_set_number(bad, "kerf", 1) == RP_ERROR_HANDLE);
    CHECK(rp_problem_add_part(bad, 1, 1, 1, 0, NULL) == RP_ERROR_HANDLE);
    CHECK(rp_solve(bad, plan) == RP_ERROR_HANDLE);
    CHECK(strstr(plan_error(plan), "rp_problem"));
    CHECK(rp_solve_start(bad, plan) == RP_ERROR_HANDLE);
    CHECK(rp_problem_free(bad) == (bad ? RP_ERROR_HANDLE : RP_OK));
    OK(rp_result_free(plan));
}

static void refuses_result_handle(rp_result *bad) {
    rp_problem *job = job_from(EASY_JOB);
    CHECK(rp_solve(job, bad) == RP_ERROR_HANDLE);
    CHECK(rp_result_cancel(bad) == RP_ERROR_HANDLE);
    CHECK(rp_result_reset(bad) == RP_ERROR_HANDLE);
    CHECK(rp_result_wait(bad, -1, NULL) == RP_ERROR_HANDLE);
    CHECK(rp_result_status(bad, NULL, NULL) == RP_ERROR_HANDLE);
    CHECK(rp_result_json(bad, text, sizeof text, NULL) == RP_ERROR_HANDLE);
    CHECK(rp_result_error(bad, text, sizeof text, NULL) == RP_ERROR_HANDLE);
    CHECK(rp_result_free(bad) == (bad ? RP_ERROR_HANDLE : RP_OK));
    OK(rp_problem_free(job));
}

static void bad_handles_give_a_code(void) {
    rp_problem *job = rp_problem_new(), *freed_job = rp_problem_new();
    rp_result *plan = rp_result_new(), *freed_plan = rp_result_new();
    OK(rp_problem_free(freed_job));
    OK(rp_result_free(freed_plan));
    void *neither[] = {NULL, freed_job, freed_plan, text, (void *)1, (void *)-1, (void *)((uintptr_t)job + 1)};
    for (size_t i = 0; i < sizeof neither / sizeof *neither; i++) {
        refuses_job_handle(neither[i]);
        refuses_result_handle(neither[i]);
    }
    refuses_job_handle((rp_problem *)plan);
    refuses_result_handle((rp_result *)job);
    OK(rp_problem_free(job)); /* The swapped frees above left both alive. */
    OK(rp_result_free(plan));
}

static void no_value_is_issued_twice(void) {
    rp_problem *earlier[200];
    for (int i = 0; i < 200; i++) {
        CHECK((earlier[i] = rp_problem_new()) != NULL);
        for (int j = 0; j < i; j++) CHECK(earlier[j] != earlier[i]);
        OK(rp_problem_free(earlier[i]));
    }
}

static void text_comes_out_whole_or_not_at_all(void) {
    rp_problem *job = job_from(EASY_JOB);
    int32_t needed = 0, size = (int32_t)sizeof EASY_JOB;
    OK(rp_problem_json(job, NULL, 0, &needed));
    CHECK(needed == size);
    memset(text, '#', sizeof text);
    needed = 0;
    CHECK(rp_problem_json(job, text, size - 1, &needed) == RP_ERROR_BUFFER_TOO_SMALL);
    CHECK(needed == size && text[0] == '#');
    CHECK(rp_problem_json(job, text, 0, NULL) == RP_ERROR_BUFFER_TOO_SMALL);
    CHECK(rp_problem_json(job, text, -1, NULL) == RP_ERROR_ARGUMENT);
    CHECK(rp_problem_json(job, NULL, 10, NULL) == RP_ERROR_ARGUMENT);
    OK(rp_problem_json(job, text, size, NULL));
    CHECK(strcmp(text, EASY_JOB) == 0 && text[size] == '#');
    CHECK(strcmp(job_error(job), "") == 0);
    OK(rp_problem_free(job));
}

static void the_error_text_belongs_to_its_handle(void) {
    rp_problem *job = job_from(EASY_JOB), *other = rp_problem_new();
    CHECK(rp_problem_load_json(job, "{\"goal\":\"max_value\",\"kref\":3}") == RP_ERROR_INVALID);
    CHECK(rp_problem_load_json(other, NULL) == RP_ERROR_ARGUMENT);
    CHECK(rp_problem_error(job, text, 2, NULL) == RP_ERROR_BUFFER_TOO_SMALL);
    CHECK(strstr(job_error(job), "kref") == text);
    CHECK(strcmp(job_error(other), "job: is NULL") == 0);
    CHECK(rp_problem_load_json(job, "{\"unit\":\"\xe4\"}") == RP_ERROR_INVALID);
    CHECK(strcmp(job_error(job), "job: is not UTF-8 at byte 9") == 0);
    CHECK(strcmp(job_json(job), EASY_JOB) == 0);
    OK(rp_problem_free(job));
    OK(rp_problem_free(other));
}

static void a_failed_solve_leaves_no_earlier_plan(void) {
    rp_problem *job = job_from(EASY_JOB), *no_parts = job_from(EASY_JOB);
    rp_result *plan = rp_result_new();
    OK(rp_problem_unset(no_parts, "parts"));
    CHECK(rp_result_json(plan, text, sizeof text, NULL) == RP_ERROR_NO_PLAN);
    OK(rp_solve(job, plan));
    CHECK(rp_solve(no_parts, plan) == RP_ERROR_INVALID);
    CHECK(rp_result_json(plan, text, sizeof text, NULL) == RP_ERROR_NO_PLAN);
    CHECK(strcmp(plan_error(plan), "parts: the job has no parts") == 0);
    CHECK(strcmp(job_error(no_parts), "") == 0);
    OK(rp_solve(job, plan));
    CHECK(strcmp(plan_error(plan), "") == 0);
    CHECK(rp_solve(NULL, plan) == RP_ERROR_HANDLE);
    CHECK(rp_result_status(plan, NULL, NULL) == RP_ERROR_NO_PLAN);
    OK(rp_solve(job, plan));
    OK(rp_problem_free(job)); /* A plan outlives its job. */
    CHECK(close_to(number_of(plan, "objective"), EASY_OPTIMUM));
    OK(rp_result_reset(plan));
    CHECK(rp_result_status(plan, NULL, NULL) == RP_ERROR_NO_PLAN);
    OK(rp_problem_free(no_parts));
    OK(rp_result_free(plan));
}

static void every_code_has_its_own_text(void) {
    char texts[2 - RP_ERROR_INTERNAL][100];
    for (int i = 0; i <= 1 - RP_ERROR_INTERNAL; i++) {
        OK(rp_code_text(1 - i, texts[i], sizeof texts[i], NULL)); /* 1 is no code. */
        for (int j = 0; j < i; j++) CHECK(strcmp(texts[i], texts[j]) != 0);
    }
}

int main(void) {
    CHECK(rp_version() == RP_VERSION_NUMBER);
    bad_handles_give_a_code();
    no_value_is_issued_twice();
    text_comes_out_whole_or_not_at_all();
    the_error_text_belongs_to_its_handle();
    a_failed_solve_leaves_no_earlier_plan();
    every_code_has_its_own_text();
    return puts("passed") == EOF;
}
