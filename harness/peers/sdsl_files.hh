// The files through which SDSL builds. SDSL takes a failed write for a success, and then reads back garbage,
// so room for each file is claimed before SDSL writes it, and its length is checked after.
#ifndef HARNESS_PEERS_SDSL_FILES_HH
#define HARNESS_PEERS_SDSL_FILES_HH

#include <functional>
#include <map>
#include <sdsl/config.hpp>
#include <string>

namespace peers {

// They are in TMPDIR but have no names there, so that even a kill leaves nothing behind.
class Files {
   public:
    Files();
    Files(const Files &) = delete;
    Files &operator=(const Files &) = delete;
    ~Files();

    // Has `write` write the file `key`, a vector of `bits` bits. Throws, naming TMPDIR and the cause, if it
    // does not fit.
    void produce(const char *key, uint64_t bits, const std::function<void()> &write);

    sdsl::cache_config config;

   private:
    [[noreturn]] void fail(int cause) const;

    std::string folder;
    std::map<std::string, int> descriptors;
};

}  // namespace peers

#endif
