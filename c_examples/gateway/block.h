/* The solver as a PLC function block over two banks of registers. It knows nothing of Modbus. */
#ifndef BLOCK_H
#define BLOCK_H

#include <rectplan.h>

struct block {
    const uint16_t *holding; /* HOLDING_REGISTERS of them */
    uint16_t *input;         /* INPUT_REGISTERS of them */
    rp_result *result;
    int default_threads;
    int was_executing, aborting;
};

/* One scan: acts on Execute and Abort, and brings the outputs up to date. It never waits. */
void block_scan(struct block *block);

#endif
