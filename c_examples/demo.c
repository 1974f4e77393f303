/* Cuts as much of a cabinet order as one board can give, draws the layout, and saves the report
   in the file that the first argument names. */
#include <rectplan.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TRY(call) do { int32_t code_ = (call); if (code_ != RP_OK) return code_; } while (0)

static const double BOARD_LENGTH = 2800, BOARD_WIDTH = 2070;
static const struct { const char *name; double length, width; int32_t quantity, rotate; } PARTS[] = {
    {"Tall side", 2100, 580, 2, 0}, {"Side", 720, 560, 4, 0},   {"Door", 715, 396, 2, 0},
    {"Bottom", 764, 560, 2, 1},     {"Shelf", 762, 500, 2, 1},
};
enum { PART_COUNT = sizeof PARTS / sizeof *PARTS, COLUMNS = 84, ROWS = 28 };

static int32_t build(rp_problem *job) {
    int32_t sheet, part;
    TRY(rp_problem_set_text(job, "goal", "max_value")); /* A part is worth its area, unless it has a value. */
    TRY(rp_problem_set_text(job, "unit", "mm"));
    TRY(rp_problem_set_number(job, "kerf", 3.2));
    TRY(rp_problem_set_number(job, "options.time_limit", 2));
    TRY(rp_problem_add_sheet(job, BOARD_LENGTH, BOARD_WIDTH, &sheet));
    TRY(rp_problem_set_sheet_number(job, sheet, "trim", 10));
    for (int i = 0; i < PART_COUNT; i++) {
        TRY(rp_problem_add_part(job, PARTS[i].length, PARTS[i].width, PARTS[i].quantity, PARTS[i].rotate, &part));
        TRY(rp_problem_set_part_text(job, part, "name", PARTS[i].name));
    }
    return RP_OK;
}

static void draw(char picture[ROWS][COLUMNS], const char *name, double x, double y, double length, double width) {
    int left = (int)(x / BOARD_LENGTH * COLUMNS), right = (int)((x + length) / BOARD_LENGTH * COLUMNS) - 1;
    int bottom = (int)(y / BOARD_WIDTH * ROWS), top = (int)((y + width) / BOARD_WIDTH * ROWS) - 1;
    for (int row = bottom; row <= top; row++)
        for (int column = left; column <= right; column++)
            picture[row][column] = " |-+"[(column == left || column == right) + 2 * (row == bottom || row == top)];
    for (int i = 0; name[i] && left + 2 + i < right; i++) picture[(bottom + top) / 2][left + 2 + i] = name[i];
}

static int32_t print(const rp_result *plan) {
    char picture[ROWS][COLUMNS];
    int32_t count, part, rotated, status;
    double x, y, length, width, area, bound, seconds;
    memset(picture, '.', sizeof picture);
    TRY(rp_result_layout(plan, 0, NULL, NULL, &count, NULL, NULL));
    for (int32_t i = 0; i < count; i++) {
        TRY(rp_result_placement(plan, 0, i, &part, &x, &y, &length, &width, &rotated));
        printf("%-10s %4g x %-4g at %6.1f, %6.1f%s\n", PARTS[part].name, length, width, x, y, rotated ? "  turned" : "");
        draw(picture, PARTS[part].name, x, y, length, width);
    }
    for (int row = ROWS - 1; row >= 0; row--) printf("%.*s\n", COLUMNS, picture[row]);

    TRY(rp_result_status(plan, &status, NULL));
    TRY(rp_result_number(plan, "objective", &area));
    TRY(rp_result_number(plan, "bound", &bound));
    TRY(rp_result_number(plan, "seconds", &seconds));
    double percent = 100 / (BOARD_LENGTH * BOARD_WIDTH);
    printf("Fill %.2f%%, %s in %.1f ms. No layout can fill more than %.2f%%.\n", area * percent,
           status == RP_STATUS_OPTIMAL ? "proved optimal" : "the best found", seconds * 1000, bound * percent);
    return RP_OK;
}

/* Text comes out in two calls: one for its size, and one into a buffer of that size. */
static int save_report(const rp_result *plan, const char *path) {
    int32_t size = 0;
    char *html = rp_result_html(plan, NULL, 0, &size) == RP_OK ? malloc((size_t)size) : NULL;
    FILE *file = html && rp_result_html(plan, html, size, NULL) == RP_OK ? fopen(path, "wb") : NULL;
    int saved = file && fputs(html, file) >= 0;
    if (file && fclose(file) != 0) saved = 0;
    free(html);
    fprintf(saved ? stdout : stderr, saved ? "The report is in %s.\n" : "cannot save the report in %s\n", path);
    return saved;
}

int main(int argc, char **argv) {
    rp_problem *job = rp_problem_new();
    rp_result *plan = rp_result_new();
    char message[512] = "no message"; /* It stays so if the message cannot be read. */
    int32_t code = build(job);
    if (code != RP_OK) {
        rp_problem_error(job, message, sizeof message, NULL);
    } else if ((code = rp_solve(job, plan)) != RP_OK || (code = print(plan)) != RP_OK) {
        rp_result_error(plan, message, sizeof message, NULL);
    }
    if (code != RP_OK) fprintf(stderr, "error %d: %s\n", (int)code, message);
    int failed = code != RP_OK || (argc > 1 && !save_report(plan, argv[1]));
    return (rp_result_free(plan) | rp_problem_free(job)) != RP_OK || failed;
}
