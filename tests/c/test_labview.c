/* Calls the library as LabVIEW does: loaded at run time, declared by the wizard's header, handles as
 * integers, buffers allocated beforehand, each call on another thread, and then unloaded. */
#include <pthread.h>
#include <stdint.h>
#if UINTPTR_MAX == UINT32_MAX
#define RECTPLAN_32_BIT
#endif
#include <rectplan_labview.h>

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym GetProcAddress
#define dlclose(library) (!FreeLibrary(library))
#else
#include <dlfcn.h>
#endif

#include "check.h"

/* A function of the loaded library, with the type that the wizard's header gives it. */
#define CALL(name) (__extension__(__typeof__(name) *)(void (*)(void)) dlsym(library, #name))

static void *library;
static rp_handle job, plan;
static char message[256];

static void new_job(void) { CHECK((job = CALL(rp_problem_new)()) != 0); }
static void new_plan(void) { CHECK((plan = CALL(rp_result_new)()) != 0); }
static void set_goal(void) { OK(CALL(rp_problem_set_text)(job, "goal", "max_value")); }
static void set_kerf(void) { OK(CALL(rp_problem_set_number)(job, "kerf", 3.2)); }
static void add_sheet(void) { OK(CALL(rp_problem_add_sheet)(job, 1000, 500, &(int){0})); }
static void load_endless(void) { OK(CALL(rp_problem_load_json)(job, endless_job())); }
static void start(void) { OK(CALL(rp_solve_start)(job, plan)); }
static void free_job(void) { OK(CALL(rp_problem_free)(job)); }
static void free_plan(void) { OK(CALL(rp_result_free)(plan)); }

static void add_parts(void) {
    OK(CALL(rp_problem_add_parts)(job, 1, (double[]){498.4}, (double[]){500}, (int[]){3}, (int[]){0}, &(int){0}));
}

static void make_a_mistake(void) { CHECK(CALL(rp_problem_set_number)(job, "kerf", -1) == RP_ERROR_INVALID); }

static void read_the_mistake(void) {
    OK(CALL(rp_problem_error)(job, message, sizeof message, &(int){0}));
    CHECK(strcmp(message, "kerf: must be at least 0, not -1") == 0);
}

static void wait_until_done(void) {
    int state = RP_STATE_RUNNING;
    while (state == RP_STATE_RUNNING) OK(CALL(rp_result_wait)(plan, 10, &state));
    CHECK(state == RP_STATE_DONE);
}

static void let_it_run(void) {
    int state = 0;
    OK(CALL(rp_result_wait)(plan, 20, &state));
    CHECK(state == RP_STATE_RUNNING);
}

static void read_placements(void) {
    int parts[8], rotated[8], count = 0;
    double xs[8], ys[8], lengths[8], widths[8];
    OK(CALL(rp_result_placements)(plan, 0, parts, xs, ys, lengths, widths, rotated, 8, &count));
    CHECK(count == 2 && close_to(xs[0] + xs[1], 501.6) && lengths[1] == 498.4 && widths[1] == 500);
}

typedef void (*step)(void);

static void *take(void *one) { return (*(step *)one)(), NULL; }

static void load_run_unload(const char *path, step *steps) {
    CHECK((library = dlopen(path, RTLD_NOW)) != NULL);
    for (; *steps; steps++) {
        pthread_t thread;
        CHECK(pthread_create(&thread, NULL, take, steps) == 0 && pthread_join(thread, NULL) == 0);
    }
    CHECK(dlclose(library) == 0);
}

int main(int argc, char **argv) {
    step whole_job[] = {new_job, new_plan, set_goal, set_kerf, add_sheet, add_parts, make_a_mistake, read_the_mistake,
                        start, wait_until_done, read_placements, free_job, free_plan, NULL};
    step aborted_vi[] = {new_job, new_plan, load_endless, start, let_it_run, NULL};
    step clean_up[] = {let_it_run, free_job, free_plan, NULL};
    CHECK(argc == 2);
    for (int cycle = 0; cycle < 1000; cycle++) load_run_unload(argv[1], whole_job);
    /* A VI that is aborted frees nothing, and LabVIEW may unload the library while the solve runs. */
    load_run_unload(argv[1], aborted_vi);
    load_run_unload(argv[1], clean_up);
    return puts("passed") == EOF;
}
