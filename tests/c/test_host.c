/* A difficult host: a small stack, floating-point traps, another rounding, signal handlers, and many threads at once.
 * An argument names a locale with decimal commas, to try that too. */
#define _GNU_SOURCE
#include <fenv.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <rectplan.h>
#ifdef __linux__
#include <dirent.h>
#include <signal.h>
#include <time.h>
#endif

#include "check.h"
#include "kinds.h"

enum { THREADS = 16, PLAN_BYTES = 1 << 16, NESTING = 1000000 };
static char deep[2 * NESTING + 16];

struct order {
    int kind;
    char job[JOB_BYTES], plan[PLAN_BYTES], drawing[PLAN_BYTES];
};

static void solve(struct order *order) {
    rp_problem *job = job_from(job_of_kind(order->job, order->kind, 30, 40000000));
    rp_result *plan = rp_result_new();
    CHECK(rp_problem_set_number(job, "kerf", NAN) == RP_ERROR_INVALID);
    OK(rp_solve(job, plan));
    OK(rp_result_json(plan, order->plan, PLAN_BYTES, NULL));
    OK(rp_result_dxf(plan, 0, order->drawing, PLAN_BYTES, NULL));
    OK(rp_result_load_json(plan, job, order->plan));
    OK(rp_problem_load_json(job, EASY_JOB));
    OK(rp_problem_set_text(job, "options.method", "paper")); /* This is sure to use HiGHS. */
    OK(rp_solve(job, plan));
    CHECK(rp_problem_load_json(job, deep) == RP_ERROR_INVALID);
    OK(rp_problem_free(job));
    OK(rp_result_free(plan));
}

static void *solve_with_traps(void *order) {
    CHECK(fesetround(FE_UPWARD) == 0 && feclearexcept(FE_ALL_EXCEPT) == 0);
#ifdef __GLIBC__
    feenableexcept(FE_ALL_EXCEPT); /* Many ARM processors have no traps, and then this does nothing. */
    int traps = fegetexcept();
    solve(order);
    CHECK(fegetexcept() == traps);
#else
    solve(order);
#endif
    CHECK(fegetround() == FE_UPWARD && fetestexcept(FE_ALL_EXCEPT) == 0);
    return NULL;
}

#ifdef __linux__
static int threads_in_process(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    CHECK(tasks);
    while (readdir(tasks)) count++;
    closedir(tasks);
    return count;
}

/* The kernel lists a thread for a moment after it has been joined. */
static void threads_return_to(int count) {
    const struct timespec pause = {0, 10000000};
    for (int tries = 0; threads_in_process() != count; tries++) CHECK(tries < 500 && nanosleep(&pause, NULL) == 0);
}

static void on_signal(int number) { (void)number; }

/* For each signal: its handler, its flags, and whether this thread blocks it. */
struct signals {
    struct sigaction actions[NSIG];
    sigset_t blocked;
};

static void read_signals(struct signals *signals) {
    for (int number = 1; number < NSIG; number++) sigaction(number, NULL, signals->actions + number);
    CHECK(pthread_sigmask(SIG_BLOCK, NULL, &signals->blocked) == 0);
}

static struct signals at_the_start, at_the_end;

static void set_signals(void) {
    CHECK(signal(SIGINT, on_signal) != SIG_ERR && signal(SIGTERM, on_signal) != SIG_ERR);
    read_signals(&at_the_start);
}

static void signals_are_as_set(void) {
    read_signals(&at_the_end);
    for (int number = 1; number < NSIG; number++) {
        const struct sigaction *start = at_the_start.actions + number, *end = at_the_end.actions + number;
        CHECK(start->sa_handler == end->sa_handler && start->sa_flags == end->sa_flags);
        CHECK(sigismember(&at_the_start.blocked, number) == sigismember(&at_the_end.blocked, number));
    }
}
#else
static int threads_in_process(void) { return 0; }
static void threads_return_to(int count) { (void)count; }
static void set_signals(void) {}
static void signals_are_as_set(void) {}
#endif

int main(int argc, char **argv) {
    static struct order alone[KINDS], together[THREADS];
    pthread_t threads[THREADS];
    pthread_attr_t small_stack;
    int threads_before = threads_in_process(), start = sprintf(deep, "{\"parts\":");
    memset(deep + start, '[', NESTING);
    memset(deep + start + NESTING, ']', NESTING);
    strcat(deep, "}");
    set_signals();
    for (int kind = 0; kind < KINDS; kind++) alone[kind].kind = kind, solve(alone + kind);

    if (argc > 1) CHECK(setlocale(LC_NUMERIC, argv[1]));
    CHECK(pthread_attr_init(&small_stack) == 0 && pthread_attr_setstacksize(&small_stack, 128 << 10) == 0);
    for (int i = 0; i < THREADS; i++) {
        together[i].kind = i % KINDS;
        CHECK(pthread_create(threads + i, &small_stack, solve_with_traps, together + i) == 0);
    }
    for (int i = 0; i < THREADS; i++) {
        CHECK(pthread_join(threads[i], NULL) == 0);
        CHECK(strcmp(strstr(together[i].plan, "\"layouts\""), strstr(alone[i % KINDS].plan, "\"layouts\"")) == 0);
        CHECK(strcmp(together[i].drawing, alone[i % KINDS].drawing) == 0);
    }
    CHECK(*localeconv()->decimal_point == (argc > 1 ? ',' : '.'));
    signals_are_as_set();
    threads_return_to(threads_before);
    return puts("passed") == EOF;
}
