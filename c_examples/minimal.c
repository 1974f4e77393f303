#include <rectplan.h>
#include <stdio.h>

int main(void) {
    rp_problem *job = rp_problem_new();
    rp_result *plan = rp_result_new();
    int32_t part[8], count = 0;
    double x[8], y[8];
    int32_t code = rp_problem_set_text(job, "goal", "max_value");
    if (!code) code = rp_problem_set_number(job, "kerf", 3.2);
    if (!code) code = rp_problem_add_sheet(job, 2440, 1220, NULL);
    if (!code) code = rp_problem_add_part(job, 720, 560, /* quantity */ 4, /* may turn */ 1, NULL);
    if (!code) code = rp_problem_add_part(job, 900, 300, 4, 0, NULL);
    if (!code) code = rp_solve(job, plan);
    if (!code) code = rp_result_placements(plan, 0, part, x, y, NULL, NULL, NULL, 8, &count);
    for (int i = 0; !code && i < count; i++) printf("part %d at %g, %g\n", (int)part[i], x[i], y[i]);
    if (code) fprintf(stderr, "rectplan returned %d\n", (int)code);
    return (rp_result_free(plan) | rp_problem_free(job) | code) != RP_OK;
}
