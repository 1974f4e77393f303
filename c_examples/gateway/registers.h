/* The register map, as docs/gateway.md describes it. Addresses count from 0.
 * A field marked 2 takes two registers, the high word first. */
#ifndef REGISTERS_H
#define REGISTERS_H

/* Holding registers: the PLC writes them. */
enum {
    EXECUTE = 0,
    ABORT = 1,
    JOB_ID = 10, /* 2 */
    GOAL = 12,
    CUTS = 13,
    MAX_STAGES = 14,
    FIRST_CUT = 15,
    KERF = 16,          /* 2 */
    TIME_LIMIT_MS = 18, /* 2 */
    LAYOUT_COST = 20,   /* 2 */
    THREADS = 22,
    SHEET_COUNT = 23,
    DEFECT_COUNT = 24,
    PART_COUNT = 25,
    HOLDING_REGISTERS = 22000
};

/* Input registers: the PLC reads them. */
enum {
    BUSY = 0,
    DONE = 1,
    ABORTED = 2,
    ERROR = 3,
    ERROR_ID = 4,
    STATUS = 5,
    STOPPED_BY = 6,
    JOB_ID_ECHO = 8, /* 2 */
    OBJECTIVE = 10,  /* 2, a float */
    BOUND = 12,      /* 2, a float */
    ELAPSED_MS = 14, /* 2 */
    LAYOUT_COUNT = 16,
    PLACEMENT_COUNT = 17,
    CUT_COUNT = 18,
    OFFCUT_COUNT = 19,
    UNPLACED_COUNT = 20,
    MESSAGE = 100,
    MESSAGE_BYTES = 200,
    INPUT_REGISTERS = 65000
};

/* ErrorID is the library's return code without its sign, or one of these. */
enum { ERROR_BAD_REGISTER = 100, ERROR_PLAN_TOO_LARGE = 101 };

/* A list: the register that holds its length, where it starts, the registers of one entry, and the most entries. */
struct table {
    const char *name;
    int count, start, stride, most;
};

static const struct table SHEETS = {"sheets", SHEET_COUNT, 1000, 20, 100};
static const struct table DEFECTS = {"defects", DEFECT_COUNT, 4000, 10, 500};
static const struct table PARTS = {"parts", PART_COUNT, 10000, 12, 1000};

static const struct table LAYOUTS = {"layouts", LAYOUT_COUNT, 1000, 8, 500};
static const struct table UNPLACED = {"unplaced parts", UNPLACED_COUNT, 5000, 4, 1000};
static const struct table OFFCUTS = {"offcuts", OFFCUT_COUNT, 9000, 8, 500};
static const struct table SAW_CUTS = {"cuts", CUT_COUNT, 13000, 8, 2200};
static const struct table PLACEMENTS = {"placements", PLACEMENT_COUNT, 31000, 10, 3400};

#endif
