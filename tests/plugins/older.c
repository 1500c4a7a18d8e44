/* A plug-in from an earlier version of the interface. */
#include <sapq/plugin.h>

const sapq_plugin_t *sapq_plugin_entry(void) {
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION - 1, NULL};
    return &plugin;
}
