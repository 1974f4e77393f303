/* A job for every goal and kind of cut. Include check.h first. */
#ifndef KINDS_H
#define KINDS_H

enum { KINDS = 8, JOB_BYTES = 1 << 13 };

/* Writes a job of up to 100 odd sizes. Two threads search it, and a work limit ends it, so every solve gives the
 * same plan. Only whole numbers are printed, which no locale changes. */
static inline const char *job_of_kind(char job[JOB_BYTES], int kind, int parts, int work) {
    static const char *const goals[KINDS / 2] = {
        "\"max_value\",\"sheets\":[{\"length\":1000,\"width\":800,\"trim\":2.5}]",
        "\"max_value\",\"sheets\":[{\"length\":700,\"width\":500,\"quantity\":3}]",
        "\"min_cost\",\"sheets\":[{\"length\":700,\"width\":500,\"cost\":3.5},{\"length\":600,\"width\":450,\"cost\":2.8}]",
        "\"min_length\",\"sheets\":[{\"length\":100000,\"width\":800}]"};
    unsigned random = 7;
    int at = sprintf(job, "{\"goal\":%s,\"cuts\":\"%s\",\"kerf\":0.1,\"options\":{\"threads\":2,\"work_limit\":%d},\"parts\":[",
                     goals[kind / 2], kind % 2 ? "guillotine" : "free", work);
    for (int i = 0; i < 2 * parts; i++) {
        random = random * 1103515245u + 12345u;
        at += sprintf(job + at, i % 2 ? "\"width\":%u.%03u,\"quantity\":2}," : "{\"length\":%u.%03u,",
                      90 + (random >> 16) % 190, (random >> 8) % 1000);
    }
    sprintf(job + at - 1, "]}");
    return job;
}

#endif
