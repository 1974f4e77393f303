/* Cut lists in, and drawings and reports out. */
#include <rectplan.h>

#include "check.h"

#define ADD(add, job, list) add(job, (const uint8_t *)(list), (int32_t)strlen(list))

static void lists(rp_problem *job) {
    OK(rp_problem_list_notes(job, text, sizeof text, NULL));
    CHECK(text[0] == 0);
    OK(ADD(rp_problem_add_stock_list, job, "Length (cm);Width (cm)\r\n100;50\r\n"));
    OK(ADD(rp_problem_add_cut_list, job, "Name;Length;Width;Qty\r\nT\xfcr <1>;498,4;500;3\r\n"));
    OK(rp_problem_set_part_number(job, 0, "banding.left", 2));
    CHECK(strstr(job_json(job), "{\"name\":\"T\xc3\xbcr <1>\",\"length\":498.4,\"width\":500,\"quantity\":3,\"banding\":{\"left\":2}}"));

    static char before[sizeof text];
    strcpy(before, job_json(job));
    CHECK(ADD(rp_problem_add_cut_list, job, "Length,Width\n1,2\n3,wide\n") == RP_ERROR_INVALID);
    CHECK(strstr(job_error(job), "row 3, column B"));
    CHECK(rp_problem_add_cut_list(job, NULL, 0) == RP_ERROR_INVALID);
    CHECK(rp_problem_add_cut_list(job, NULL, 5) == RP_ERROR_ARGUMENT);
    CHECK(rp_problem_add_stock_list(job, (const uint8_t *)"x", -1) == RP_ERROR_ARGUMENT);
    CHECK(ADD(rp_problem_add_cut_list, NULL, "L,W\n1,2") == RP_ERROR_HANDLE);
    CHECK(strcmp(before, job_json(job)) == 0);
    OK(rp_problem_list_notes(job, text, sizeof text, NULL));
    CHECK(strstr(text, "column D \"Qty\": quantity"));
}

static void outputs(const rp_problem *job, rp_result *plan) {
    int32_t needed = 0;
    CHECK(rp_result_html(plan, text, sizeof text, NULL) == RP_ERROR_NO_PLAN);
    OK(rp_solve(job, plan));

    OK(rp_result_svg(plan, RP_ALL_LAYOUTS, NULL, 0, &needed));
    CHECK(rp_result_svg(plan, 0, text, needed - 1, NULL) == RP_ERROR_BUFFER_TOO_SMALL);
    OK(rp_result_svg(plan, 0, text, needed, NULL));
    CHECK(strlen(text) + 1 == (size_t)needed && strstr(text, "T\xc3\xbcr &lt;1&gt;"));
    CHECK(rp_result_svg(plan, 1, text, sizeof text, NULL) == RP_ERROR_ARGUMENT);
    CHECK(rp_result_dxf(plan, -2, text, sizeof text, NULL) == RP_ERROR_ARGUMENT);
    CHECK(plan_error(plan)[0] == 0);

    OK(rp_result_dxf(plan, 0, text, sizeof text, NULL));
    CHECK(strstr(text, "LWPOLYLINE"));
    OK(rp_result_html(plan, text, sizeof text, NULL));
    CHECK(strstr(text, "<strong>2 of 3</strong>"));
    OK(rp_result_placements_csv(plan, text, sizeof text, NULL));
    CHECK(strstr(text, ",501.6,0,498.4,500,no,mm\r\n"));
    OK(rp_result_offcuts_csv(plan, text, sizeof text, NULL));
    CHECK(strcmp(text, "name,length,width,unit,quantity,material\r\n") == 0);
    OK(rp_result_summary(plan, text, sizeof text, NULL));
    CHECK(strstr(text, "1 m of 2 mm edge banding"));
}

int main(void) {
    rp_problem *job = job_from("{\"goal\":\"max_value\",\"unit\":\"mm\",\"kerf\":3.2}");
    rp_result *plan = rp_result_new();
    lists(job);
    outputs(job, plan);
    OK(rp_result_free(plan));
    OK(rp_problem_free(job));
    puts("passed");
    return 0;
}
