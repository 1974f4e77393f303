#include "block.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "registers.h"

/* A step returns RP_OK, a code of the library, or minus an ErrorID of our own with `message` filled in. */
#define TRY(call) do { int32_t code_ = (call); if (code_ != RP_OK) return code_; } while (0)

static char message[MESSAGE_BYTES];

static int32_t get32(const uint16_t *at) { return (int32_t)((uint32_t)at[0] << 16 | at[1]); }

static void put32(uint16_t *at, uint32_t value) {
    at[0] = (uint16_t)(value >> 16);
    at[1] = (uint16_t)value;
}

/* Whole sizes go in, so whole positions come out. */
static void put_sizes(uint16_t *at, const double *sizes, int count) {
    for (int i = 0; i < count; i++) put32(at + 2 * i, (uint32_t)lround(sizes[i]));
}

static void put_float(uint16_t *at, double value) {
    float single = isnan(value) ? 0 : (float)value;
    uint32_t bits;
    memcpy(&bits, &single, sizeof bits);
    put32(at, bits);
}

static int32_t require_at_most(const char *name, int address, int value, int most) {
    if (value <= most) return RP_OK;
    snprintf(message, sizeof message, "%s: register %d holds %d, but the most is %d", name, address, value, most);
    return -ERROR_BAD_REGISTER;
}

/* The job, from the holding registers. */

static const uint16_t *entry(const uint16_t *holding, struct table table, int index) {
    return holding + table.start + index * table.stride;
}

/* Prices are given on all entries or on none, and all zero means none. */
static int any_given(const uint16_t *holding, struct table table, int offset) {
    for (int i = 0; i < holding[table.count]; i++)
        if (get32(entry(holding, table, i) + offset) != 0) return 1;
    return 0;
}

static int32_t set_word(rp_problem *job, const char *field, const uint16_t *holding, int address, const char **words, int most) {
    TRY(require_at_most(field, address, holding[address], most));
    return rp_problem_set_text(job, field, words[holding[address]]);
}

static int32_t set_unless_zero(rp_problem *job, const char *field, double value) {
    return value != 0 ? rp_problem_set_number(job, field, value) : RP_OK;
}

static int32_t read_settings(rp_problem *job, const uint16_t *holding, int default_threads) {
    TRY(set_word(job, "goal", holding, GOAL, (const char *[]){"max_value", "min_cost", "min_length"}, 2));
    TRY(set_word(job, "cuts", holding, CUTS, (const char *[]){"free", "guillotine"}, 1));
    TRY(set_word(job, "first_cut", holding, FIRST_CUT, (const char *[]){"any", "along_length", "along_width"}, 2));
    TRY(set_unless_zero(job, "max_stages", holding[MAX_STAGES]));
    TRY(set_unless_zero(job, "kerf", get32(holding + KERF)));
    TRY(set_unless_zero(job, "layout_cost", get32(holding + LAYOUT_COST)));
    TRY(set_unless_zero(job, "options.time_limit", get32(holding + TIME_LIMIT_MS) / 1000.0));
    return rp_problem_set_number(job, "options.threads", holding[THREADS] ? holding[THREADS] : default_threads);
}

static int32_t read_sheets(rp_problem *job, const uint16_t *holding) {
    static const char *const EDGES[] = {"trim.left", "trim.right", "trim.bottom", "trim.top"};
    char material[8];
    for (int i = 0, priced = any_given(holding, SHEETS, 6); i < holding[SHEET_COUNT]; i++) {
        const uint16_t *at = entry(holding, SHEETS, i);
        TRY(rp_problem_add_sheet(job, get32(at), get32(at + 2), NULL));
        if (get32(at + 4)) TRY(rp_problem_set_sheet_number(job, i, "quantity", get32(at + 4)));
        if (priced) TRY(rp_problem_set_sheet_number(job, i, "cost", get32(at + 6)));
        for (int edge = 0; edge < 4; edge++) TRY(rp_problem_set_sheet_number(job, i, EDGES[edge], get32(at + 8 + 2 * edge)));
        snprintf(material, sizeof material, "%d", at[16]);
        if (at[16]) TRY(rp_problem_set_sheet_text(job, i, "material", material));
    }
    for (int i = 0; i < holding[DEFECT_COUNT]; i++) {
        const uint16_t *at = entry(holding, DEFECTS, i);
        TRY(rp_problem_add_defect(job, at[8], get32(at), get32(at + 2), get32(at + 4), get32(at + 6)));
    }
    return RP_OK;
}

static int32_t read_parts(rp_problem *job, const uint16_t *holding) {
    char material[8];
    for (int i = 0, valued = any_given(holding, PARTS, 8); i < holding[PART_COUNT]; i++) {
        const uint16_t *at = entry(holding, PARTS, i);
        TRY(rp_problem_add_part(job, get32(at), get32(at + 2), get32(at + 4), at[10], NULL));
        if (get32(at + 6)) TRY(rp_problem_set_part_number(job, i, "min_quantity", get32(at + 6)));
        if (valued) TRY(rp_problem_set_part_number(job, i, "value", get32(at + 8)));
        snprintf(material, sizeof material, "%d", at[11]);
        if (at[11]) TRY(rp_problem_set_part_text(job, i, "material", material));
    }
    return RP_OK;
}

static int32_t read_job(rp_problem *job, const struct block *block) {
    const struct table lists[] = {SHEETS, DEFECTS, PARTS};
    for (int i = 0; i < 3; i++)
        TRY(require_at_most(lists[i].name, lists[i].count, block->holding[lists[i].count], lists[i].most));
    TRY(read_settings(job, block->holding, block->default_threads));
    TRY(read_sheets(job, block->holding));
    return read_parts(job, block->holding);
}

/* The plan, into the input registers. */

static int32_t append(uint16_t *input, struct table table, uint16_t **at) {
    if (input[table.count] == table.most) {
        snprintf(message, sizeof message, "the plan has more than the %d %s that the registers hold", table.most, table.name);
        return -ERROR_PLAN_TOO_LARGE;
    }
    *at = input + table.start + input[table.count]++ * table.stride;
    return RP_OK;
}

static int32_t write_layout(uint16_t *input, const rp_result *plan, int32_t layout) {
    int32_t sheet, repeat, placements, cuts, offcuts, a, b;
    double size[4];
    uint16_t *at = NULL;
    TRY(rp_result_layout(plan, layout, &sheet, &repeat, &placements, &cuts, &offcuts));
    TRY(append(input, LAYOUTS, &at));
    put32(at, (uint32_t)repeat);
    at[2] = (uint16_t)sheet, at[3] = (uint16_t)placements, at[4] = (uint16_t)cuts, at[5] = (uint16_t)offcuts;
    for (int32_t i = 0; i < placements; i++) {
        TRY(rp_result_placement(plan, layout, i, &a, size, size + 1, size + 2, size + 3, &b));
        TRY(append(input, PLACEMENTS, &at));
        put_sizes(at, size, 4);
        at[8] = (uint16_t)a, at[9] = (uint16_t)b;
    }
    for (int32_t i = 0; i < cuts; i++) {
        TRY(rp_result_cut(plan, layout, i, &a, &b, size, size + 1, size + 2));
        TRY(append(input, SAW_CUTS, &at));
        put_sizes(at, size, 3);
        at[6] = (uint16_t)a, at[7] = (uint16_t)b;
    }
    for (int32_t i = 0; i < offcuts; i++) {
        TRY(rp_result_offcut(plan, layout, i, size, size + 1, size + 2, size + 3));
        TRY(append(input, OFFCUTS, &at));
        put_sizes(at, size, 4);
    }
    return RP_OK;
}

static int32_t write_plan(uint16_t *input, const rp_result *plan) {
    int32_t status, stopped_by, layouts, unplaced, part, quantity, code;
    uint16_t *at = NULL;
    TRY(rp_result_status(plan, &status, &stopped_by));
    input[STATUS] = (uint16_t)status, input[STOPPED_BY] = (uint16_t)stopped_by;
    TRY(rp_result_counts(plan, &layouts, &unplaced));
    for (int32_t i = 0; i < layouts; i++) TRY(write_layout(input, plan, i));
    for (int32_t i = 0; i < unplaced; i++) {
        TRY(rp_result_unplaced_part(plan, i, &part, &quantity, &code));
        TRY(append(input, UNPLACED, &at));
        put32(at, (uint32_t)quantity);
        at[2] = (uint16_t)part, at[3] = (uint16_t)code;
    }
    return RP_OK;
}

/* The handshake. */

/* No earlier plan, and no half of one, may stay readable. */
static void clear_outputs(uint16_t *input, uint32_t job_id) {
    memset(input, 0, INPUT_REGISTERS * sizeof *input);
    put32(input + JOB_ID_ECHO, job_id);
}

static void fail(uint16_t *input, int32_t code, const char *librarys_message) {
    const char *text = code <= -ERROR_BAD_REGISTER ? message : librarys_message;
    clear_outputs(input, (uint32_t)get32(input + JOB_ID_ECHO));
    input[ERROR] = 1, input[ERROR_ID] = (uint16_t)-code;
    for (int i = 0; i < MESSAGE_BYTES - 1 && text[i]; i++)
        input[MESSAGE + i / 2] |= (uint16_t)((unsigned char)text[i] << (i % 2 ? 0 : 8));
}

static void start(struct block *block) {
    rp_problem *job = rp_problem_new();
    char text[1024] = ""; /* It stays empty if the message cannot be read: ErrorID still tells. */
    clear_outputs(block->input, (uint32_t)get32(block->holding + JOB_ID));
    block->aborting = 0;
    int32_t code = read_job(job, block);
    if (code != RP_OK) {
        rp_problem_error(job, text, sizeof text, NULL);
    } else if ((code = rp_result_reset(block->result)) != RP_OK || (code = rp_solve_start(job, block->result)) != RP_OK) {
        rp_result_error(block->result, text, sizeof text, NULL);
    }
    rp_problem_free(job);
    if (code == RP_OK) block->input[BUSY] = 1;
    else fail(block->input, code, text);
}

static int32_t follow(struct block *block) {
    uint16_t *input = block->input;
    int32_t state;
    double objective, bound, seconds;
    if (block->holding[ABORT]) {
        block->aborting = 1;
        TRY(rp_result_cancel(block->result));
    }
    TRY(rp_result_wait(block->result, 0, &state)); /* This returns the code of a solve that failed. */
    TRY(rp_result_poll(block->result, NULL, &objective, &bound, &seconds));
    put_float(input + OBJECTIVE, objective);
    put_float(input + BOUND, bound);
    put32(input + ELAPSED_MS, (uint32_t)(seconds * 1000));
    if (state == RP_STATE_RUNNING) return RP_OK;
    TRY(write_plan(input, block->result));
    input[BUSY] = 0, input[block->aborting ? ABORTED : DONE] = 1;
    return RP_OK;
}

void block_scan(struct block *block) {
    uint16_t *input = block->input;
    int executing = block->holding[EXECUTE] != 0;
    if (!input[BUSY] && executing && !block->was_executing) start(block);
    if (!executing && block->was_executing) input[DONE] = input[ABORTED] = input[ERROR] = input[ERROR_ID] = 0;
    block->was_executing = executing;

    int32_t code = input[BUSY] ? follow(block) : RP_OK;
    if (code != RP_OK) {
        char text[1024] = "";
        rp_result_error(block->result, text, sizeof text, NULL);
        fail(input, code, text);
    }
}
