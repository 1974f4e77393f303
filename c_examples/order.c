/* The MES route: a JSON order in, a JSON plan out.  Usage: order FILE */
#include <rectplan.h>
#include <stdio.h>
#include <stdlib.h>

/* The whole file with a NUL after it, or NULL. The caller frees it. */
static char *read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) return NULL;
    long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    char *text = size >= 0 && fseek(file, 0, SEEK_SET) == 0 ? calloc((size_t)size + 1, 1) : NULL;
    if (text && fread(text, 1, (size_t)size, file) != (size_t)size) {
        free(text);
        text = NULL;
    }
    fclose(file);
    return text;
}

/* Text comes out in two calls: one for its size, and one for the text. */
static int32_t print_plan(const rp_result *plan) {
    int32_t size = 0, code = rp_result_json(plan, NULL, 0, &size);
    if (code != RP_OK) return code;
    char *json = malloc((size_t)size);
    code = json ? rp_result_json(plan, json, size, NULL) : RP_ERROR_SYSTEM;
    if (code == RP_OK && (puts(json) == EOF || fflush(stdout) != 0)) code = RP_ERROR_SYSTEM;
    free(json);
    return code;
}

int main(int argc, char **argv) {
    if (argc != 2) return fputs("usage: order FILE\n", stderr), 2;
    char *order = read_file(argv[1]);
    if (!order) return perror(argv[1]), 2;

    rp_problem *job = rp_problem_new();
    rp_result *plan = rp_result_new();
    char message[512] = "cannot write the plan"; /* It stays so unless the library has a message. */
    int32_t code;
    if ((code = rp_problem_load_json(job, order)) != RP_OK) {
        rp_problem_error(job, message, sizeof message, NULL);
    } else if ((code = rp_solve(job, plan)) != RP_OK) {
        rp_result_error(plan, message, sizeof message, NULL);
    } else {
        code = print_plan(plan);
    }
    if (code != RP_OK) fprintf(stderr, "%s: %s\n", argv[1], message);
    free(order);
    return (rp_result_free(plan) | rp_problem_free(job) | code) != RP_OK;
}
