#include "base/cgroup.h"

#include "base/files.h"

/* In a container the mount begins at the container's own group, so only the shorter paths exist. */
static uint64_t least_upwards(const char *root, const char *mount, char *group, const char *file) {
    uint64_t least = UINT64_MAX;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        g_autofree char *path = formatted("%s/sys/fs/cgroup%s%s/%s", root, mount, group, file);
        AUTO_BYTES limit = {0};
        if (read_file(path, &limit, NULL) == SAPQ_OK && limit.data[0] >= '0' && limit.data[0] <= '9')
            least = lesser(least, strtoull(limit.data, NULL, 10));
    }
    return least;
}

uint64_t cgroup_memory_limit(const char *root) {
    g_autofree char *path = formatted("%s/proc/self/cgroup", root);
    AUTO_BYTES lines = {0};
    uint64_t least = UINT64_MAX;
    char *state = NULL;
    if (read_file(path, &lines, NULL) != SAPQ_OK) return least;
    /* Each line is NUMBER:CONTROLLERS:GROUP, with no controllers in version 2. */
    for (char *line = strtok_r(lines.data, "\n", &state); line; line = strtok_r(NULL, "\n", &state)) {
        char *controllers = strchr(line, ':'), *group = controllers ? strchr(controllers + 1, ':') : NULL;
        if (!group) continue;
        *group++ = '\0';
        if (!controllers[1]) least = lesser(least, least_upwards(root, "", group, "memory.max"));
        if (strstr(controllers, "memory"))
            least = lesser(least, least_upwards(root, "/memory", group, "memory.limit_in_bytes"));
    }
    return least;
}
