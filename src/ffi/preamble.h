/* rectplan: rectangle cutting and packing with proved bounds. Generated from src/ffi by `make generate`.
 *
 * These rules hold for every function.
 *
 * Return codes. RP_OK is 0 and every error is negative. Besides the errors listed on it, a function may
 * return RP_ERROR_HANDLE, RP_ERROR_ARGUMENT or RP_ERROR_INTERNAL. A call that fails changes nothing but
 * the error text of its handle, unless it says otherwise. Reading text never changes the error text.
 * The library prints nothing.
 *
 * Handles. They are checked, never trusted: a NULL, freed, made-up or wrong-kind handle gives
 * RP_ERROR_HANDLE, and no value is issued twice. The caller frees them, in any order.
 *
 * Threads. Any thread may call any function on any handle, also at the same time as another.
 *
 * Memory. The library keeps no pointer of the caller's, except a progress callback and its context, and
 * hands out none of its own. It cannot check a pointer, so each must be NULL or valid:
 *  - Text going in is UTF-8 and ends with a NUL.
 *  - Text coming out goes into `buffer`, which has room for `capacity` bytes. `*needed` gets the size
 *    with the final NUL. A NULL buffer with capacity 0 only asks for that size.
 *  - An array going in holds `count` items. An array coming out has room for `capacity` items, and
 *    `*count` gets how many there are, also when they do not fit.
 *  - Any output may be NULL, and is then skipped.
 *
 * Geometry. Length runs along x and width along y, from the sheet's lower left corner, in any one unit.
 * Indices count from 0.
 *
 * Compatibility. No function, constant or field name is ever removed or changes its meaning. A later
 * release may add some, so allow for status, state and cause values that you do not know.
 */
