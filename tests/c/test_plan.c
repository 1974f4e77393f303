/* Reading a plan as plain numbers, and checking one that was edited. */
#include <math.h>
#include <rectplan.h>

#include "check.h"

#define JOB \
    "{\"goal\":\"min_cost\",\"kerf\":2,\"cuts\":\"guillotine\",\"sheets\":[{\"length\":5,\"width\":5,\"cost\":1}," \
    "{\"length\":100,\"width\":50,\"cost\":7}],\"parts\":[{\"length\":900,\"width\":900,\"quantity\":5}," \
    "{\"length\":50,\"width\":30,\"quantity\":6,\"rotate\":true}]}"
#define PLACED(x) "{\"part\":1,\"x\":" #x ",\"y\":0,\"length\":30,\"width\":50,\"rotated\":true}"
#define PLAN \
    "{\"format\":1,\"status\":\"infeasible\",\"objective\":21,\"stopped_by\":\"gap\",\"seconds\":0.25,\"work\":12," \
    "\"layouts\":[{\"sheet\":1,\"repeat\":3,\"placements\":[" PLACED(0) "," PLACED(32) "],\"cuts\":[" \
    "{\"stage\":1,\"along\":\"width\",\"at\":30,\"from\":0,\"to\":50}," \
    "{\"stage\":1,\"along\":\"width\",\"at\":62,\"from\":0,\"to\":50}," \
    "{\"stage\":2,\"along\":\"length\",\"at\":8,\"from\":64,\"to\":100}]," \
    "\"offcuts\":[{\"x\":64,\"y\":10,\"length\":36,\"width\":40}]}]," \
    "\"unplaced\":[{\"part\":0,\"quantity\":5,\"code\":\"too_large\",\"reason\":\"far too large\"}]}"

static void figures(const rp_result *plan) {
    int32_t status, stopped_by, layouts, unplaced, n[5];
    OK(rp_result_status(plan, &status, &stopped_by));
    CHECK(status == RP_STATUS_INFEASIBLE && stopped_by == RP_STOPPED_BY_GAP);
    CHECK(number_of(plan, "objective") == 21 && number_of(plan, "seconds") == 0.25 && number_of(plan, "work") == 12);
    double bound = number_of(plan, "bound");
    CHECK(bound != bound);
    CHECK(rp_result_number(plan, "layouts", NULL) == RP_ERROR_ARGUMENT);
    OK(rp_result_counts(plan, &layouts, &unplaced));
    CHECK(layouts == 1 && unplaced == 1);
    OK(rp_result_layout(plan, 0, n, n + 1, n + 2, n + 3, n + 4));
    CHECK(n[0] == 1 && n[1] == 3 && n[2] == 2 && n[3] == 3 && n[4] == 1);
    CHECK(rp_result_layout(plan, 1, n, NULL, NULL, NULL, NULL) == RP_ERROR_ARGUMENT);
    CHECK(strcmp(plan_error(plan), "layout: there is no number 1 among 1, counting from 0") == 0);
}

static void summary(const rp_result *plan) {
    const struct { const char *name; double value; } expected[] = {
        {"sheet_count", 3}, {"part_count", 6}, {"cut_count", 9}, {"sheet_area", 15000}, {"part_area", 9000},
        {"offcut_area", 3 * 36 * 40}, {"waste_area", 1680}, {"yield", 0.6}, {"cut_length", 3 * (50 + 50 + 36)},
        {"sheet_cost", 21}};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        char path[40];
        double used = -1, unused = -1;
        sprintf(path, "summary.%s", expected[i].name);
        OK(rp_result_sheet_number(plan, 1, expected[i].name, &used));
        OK(rp_result_sheet_number(plan, 0, expected[i].name, &unused));
        CHECK(close_to(number_of(plan, path), expected[i].value) && close_to(used, expected[i].value) && unused == 0);
    }
    CHECK(strstr(plan_json(plan), "\"summary\":{\"sheet_count\":3,"));
    CHECK(rp_result_number(plan, "summary.by_sheet", NULL) == RP_ERROR_ARGUMENT);
    CHECK(rp_result_sheet_number(plan, 2, "yield", NULL) == RP_ERROR_ARGUMENT);
    CHECK(rp_result_sheet_number(plan, 1, "waste", NULL) == RP_ERROR_ARGUMENT);
    CHECK(strcmp(plan_error(plan), "field: the plan has no number named \"waste\"") == 0);
}

static void single_items(const rp_result *plan) {
    int32_t n[3];
    double d[4];
    OK(rp_result_placement(plan, 0, 1, n, d, d + 1, d + 2, d + 3, n + 1));
    CHECK(n[0] == 1 && d[0] == 32 && d[1] == 0 && d[2] == 30 && d[3] == 50 && n[1] == 1);
    OK(rp_result_cut(plan, 0, 2, n, n + 1, d, d + 1, d + 2));
    CHECK(n[0] == 2 && n[1] == RP_ALONG_LENGTH && d[0] == 8 && d[1] == 64 && d[2] == 100);
    OK(rp_result_offcut(plan, 0, 0, d, d + 1, d + 2, d + 3));
    CHECK(d[0] == 64 && d[1] == 10 && d[2] == 36 && d[3] == 40);
    OK(rp_result_unplaced_part(plan, 0, n, n + 1, n + 2));
    CHECK(n[0] == 0 && n[1] == 5 && n[2] == RP_UNPLACED_TOO_LARGE);
    OK(rp_result_unplaced_reason(plan, 0, text, sizeof text, NULL));
    CHECK(strcmp(text, "far too large") == 0);
    CHECK(rp_result_placement(plan, 0, 2, n, d, d, d, d, n) == RP_ERROR_ARGUMENT);
    CHECK(rp_result_cut(plan, 0, -1, n, n, d, d, d) == RP_ERROR_ARGUMENT);
    CHECK(rp_result_offcut(plan, 0, 1, d, d, d, d) == RP_ERROR_ARGUMENT);
    CHECK(rp_result_unplaced_reason(plan, 1, text, sizeof text, NULL) == RP_ERROR_ARGUMENT);
}

static void flat_arrays(const rp_result *plan) {
    int32_t n[3][3] = {{-1, -1, -1}}, count = 0;
    double d[4][3];
    CHECK(rp_result_placements(plan, 0, n[0], d[0], d[1], d[2], d[3], n[1], 1, &count) == RP_ERROR_BUFFER_TOO_SMALL);
    CHECK(count == 2 && n[0][0] == -1);
    OK(rp_result_placements(plan, 0, n[0], d[0], d[1], d[2], d[3], n[1], 3, &count));
    CHECK(n[0][1] == 1 && d[0][0] == 0 && d[0][1] == 32 && d[1][1] == 0 && d[2][1] == 30 && d[3][1] == 50);
    CHECK(n[1][1] == 1 && n[0][2] == -1);
    OK(rp_result_cuts(plan, 0, n[0], n[1], d[0], d[1], d[2], 3, &count));
    CHECK(count == 3 && n[0][2] == 2 && n[1][0] == RP_ALONG_WIDTH && d[0][1] == 62 && d[1][2] == 64 && d[2][0] == 50);
    OK(rp_result_offcuts(plan, 0, d[0], d[1], d[2], d[3], 1, &count));
    CHECK(count == 1 && d[0][0] == 64 && d[1][0] == 10 && d[2][0] == 36 && d[3][0] == 40);
    OK(rp_result_unplaced_parts(plan, n[0], n[1], n[2], 1, &count));
    CHECK(count == 1 && n[0][0] == 0 && n[1][0] == 5 && n[2][0] == RP_UNPLACED_TOO_LARGE);
}

static void edited_plans(const rp_problem *job) {
    double objective = 0;
    int32_t complete = 1;
    OK(rp_problem_check_plan(job, PLAN, &objective, &complete));
    CHECK(objective == 21 && complete == 0);
    OK(rp_problem_check_plan(job, "{\"objective\":21,\"layouts\":[{\"sheet\":1,\"repeat\":2,\"placements\":[" PLACED(5) "]}]}",
                             &objective, NULL));
    CHECK(objective == 14);
    CHECK(rp_problem_check_plan(job, "{\"layouts\":[{\"sheet\":1,\"repeat\":1,\"placements\":[" PLACED(71) "]}]}", NULL,
                                NULL) == RP_ERROR_WRONG_PLAN);
    CHECK(strcmp(job_error(job), "layouts[0].placements[0]: reaches outside the sheet or into its trim") == 0);
    CHECK(rp_problem_check_plan(job, "{}", NULL, NULL) == RP_ERROR_INVALID);
}

static void edited_layouts(const rp_problem *job) {
    const int32_t parts[] = {1, 1}, no_such_parts[] = {1, 2}, turned[] = {1, 1};
    const double apart[] = {0, 32}, too_close[] = {0, 31.9}, nowhere[] = {0, NAN}, ys[] = {0, 0};
    OK(rp_problem_check_layout(job, 1, 2, parts, apart, ys, turned));
    CHECK(rp_problem_check_layout(job, 1, 2, parts, too_close, ys, turned) == RP_ERROR_WRONG_PLAN);
    CHECK(strcmp(job_error(job), "placements[1]: is less than a kerf from placements[0]") == 0);
    CHECK(rp_problem_check_layout(job, 1, 2, parts, apart, ys, NULL) == RP_ERROR_WRONG_PLAN);
    CHECK(strcmp(job_error(job), "placements[1]: overlaps placements[0]") == 0);
    CHECK(rp_problem_check_layout(job, 1, 2, parts, nowhere, ys, turned) == RP_ERROR_WRONG_PLAN);
    CHECK(rp_problem_check_layout(job, 1, 2, no_such_parts, apart, ys, turned) == RP_ERROR_ARGUMENT);
}

int main(void) {
    rp_problem *job = job_from(JOB);
    rp_result *plan = rp_result_new();
    OK(rp_result_load_json(plan, job, PLAN));
    CHECK(strstr(plan_json(plan), strstr(PLAN, "\"layouts\"")));
    figures(plan);
    summary(plan);
    single_items(plan);
    flat_arrays(plan);
    edited_plans(job);
    edited_layouts(job);

    OK(rp_problem_set_number(job, "kerf", 3)); /* The saved plan no longer fits its job. */
    CHECK(rp_result_load_json(plan, job, PLAN) == RP_ERROR_WRONG_PLAN);
    CHECK(rp_result_status(plan, NULL, NULL) == RP_ERROR_NO_PLAN);
    OK(rp_problem_free(job));
    OK(rp_result_free(plan));
    return puts("passed") == EOF;
}
