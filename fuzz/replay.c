/* Runs a fuzz target on the files named, so that the seeds are tests without libFuzzer. */
#include "base/files.h"
#include "fuzz.h"

int main(int count, char **paths) {
    insist(count > 1);
    for (int at = 1; at < count; at++) {
        AUTO_BYTES contents = {0};
        insist(read_file(paths[at], &contents, NULL) == SAPQ_OK);
        LLVMFuzzerTestOneInput((const uint8_t *)contents.data, contents.length);
    }
    printf("%s: %d seeds replayed\n", paths[0], count - 1);
    return 0;
}
