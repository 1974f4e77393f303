/* A program written for the first release. Every later one must run it unchanged: never edit this file.
 * It declares what it uses, and spells out the numbers, as a compiled program would hold them. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef struct rp_problem rp_problem;
typedef struct rp_result rp_result;
int32_t rp_version(void);
rp_problem *rp_problem_new(void);
int32_t rp_problem_free(rp_problem *);
int32_t rp_problem_load_json(rp_problem *, const char *);
int32_t rp_problem_json(const rp_problem *, char *, int32_t, int32_t *);
int32_t rp_problem_error(const rp_problem *, char *, int32_t, int32_t *);
int32_t rp_problem_set_number(rp_problem *, const char *, double);
int32_t rp_problem_set_integer(rp_problem *, const char *, int64_t);
int32_t rp_problem_set_sheet_number(rp_problem *, int32_t, const char *, double);
int32_t rp_problem_set_part_number(rp_problem *, int32_t, const char *, double);
int32_t rp_problem_add_part(rp_problem *, double, double, int32_t, int32_t, int32_t *);
int32_t rp_problem_check_plan(const rp_problem *, const char *, double *, int32_t *);
rp_result *rp_result_new(void);
int32_t rp_result_free(rp_result *);
int32_t rp_solve(const rp_problem *, rp_result *);
int32_t rp_solve_start(const rp_problem *, rp_result *);
int32_t rp_result_wait(rp_result *, int32_t, int32_t *);
int32_t rp_result_poll(const rp_result *, int32_t *, double *, double *, double *);
int32_t rp_result_reset(rp_result *);
int32_t rp_result_json(const rp_result *, char *, int32_t, int32_t *);
int32_t rp_result_status(const rp_result *, int32_t *, int32_t *);
int32_t rp_result_number(const rp_result *, const char *, double *);
int32_t rp_result_placement(const rp_result *, int32_t, int32_t, int32_t *, double *, double *, double *, double *, int32_t *);
int32_t rp_result_unplaced_part(const rp_result *, int32_t, int32_t *, int32_t *, int32_t *);

#define EXPECT(condition) if (!(condition)) return fprintf(stderr, "line %d: %s\n", __LINE__, #condition), 1

int main(void) {
    static char text[1 << 16];
    int32_t a = 0, b = 0, c = 0;
    double x = 0, y = 0, length = 0, width = 0, objective = 0, bound = 0;
    rp_problem *job = rp_problem_new();
    rp_result *plan = rp_result_new();
    EXPECT(rp_version() >= 1000);

    /* The only layout holds the second part, turned, inside the trim. */
    EXPECT(rp_problem_load_json(job, "{\"format\": 1, \"goal\": \"max_value\", \"sheets\": [{\"length\": 103, \"width\": 52}],"
                                     "\"parts\": [{\"length\": 200, \"width\": 200, \"value\": 9}]}") == 0);
    EXPECT(rp_problem_set_sheet_number(job, 0, "trim.left", 3) == 0 && rp_problem_set_sheet_number(job, 0, "trim.bottom", 2) == 0);
    EXPECT(rp_problem_add_part(job, 50, 100, 1, 1, &a) == 0 && a == 1 && rp_problem_set_part_number(job, 1, "value", 4) == 0);
    EXPECT(rp_problem_set_number(job, "kerf", 3.2) == 0 && rp_problem_set_integer(job, "options.seed", 1) == 0);
    EXPECT(rp_problem_set_number(job, "kerf", -1) == -4);
    EXPECT(rp_problem_error(job, text, sizeof text, &a) == 0 && strstr(text, "kerf") && a == (int32_t)strlen(text) + 1);
    EXPECT(rp_problem_json(job, text, 1, &a) == -3 && rp_problem_json(job, text, a, &a) == 0 && rp_problem_load_json(job, text) == 0);

    EXPECT(rp_solve(job, plan) == 0 && rp_result_status(plan, &a, &b) == 0 && a == 1 && b == 1);
    EXPECT(rp_result_number(plan, "objective", &objective) == 0 && objective == 4);
    EXPECT(rp_result_placement(plan, 0, 0, &a, &x, &y, &length, &width, &b) == 0);
    EXPECT(a == 1 && x == 3 && y == 2 && length == 100 && width == 50 && b == 1);
    EXPECT(rp_result_placement(plan, 0, 1, &a, &x, &y, &length, &width, &b) == -2);
    EXPECT(rp_result_unplaced_part(plan, 0, &a, &b, &c) == 0 && a == 0 && b == 1 && c == 1);
    EXPECT(rp_result_json(plan, text, sizeof text, &a) == 0 && strstr(text, "\"optimal\"") && strstr(text, "\"too_large\""));
    EXPECT(rp_problem_check_plan(job, text, &objective, &a) == 0 && objective == 4 && a == 1);

    EXPECT(rp_result_reset(plan) == 0 && rp_result_status(plan, &a, &b) == -7);
    EXPECT(rp_solve_start(job, plan) == 0 && rp_result_wait(plan, -1, &a) == 0 && a == 2);
    EXPECT(rp_result_poll(plan, &a, &objective, &bound, &x) == 0 && a == 2 && objective == 4 && bound == 4);
    EXPECT(rp_problem_free(job) == 0 && rp_problem_free(job) == -1 && rp_result_free(plan) == 0);
    return puts("passed") == EOF;
}
