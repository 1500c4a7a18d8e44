#include "peers/sdsl_files.hh"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <stdexcept>

namespace peers {

Files::Files() : config(false) {
    const char *chosen = std::getenv("TMPDIR");
    folder = chosen && chosen[0] ? chosen : "/tmp";
}

Files::~Files() {
    for (const auto &file : descriptors)
        close(file.second);
}

void Files::fail(int cause) const {
    throw std::runtime_error("cannot write its temporary files in TMPDIR (" + folder +
                             "): " + std::strerror(cause));
}

void Files::produce(const char *key, uint64_t bits, const std::function<void()> &write) {
    std::string path = folder + "/sapq-sdsl-XXXXXX";
    const int file = mkostemp(path.data(), O_CLOEXEC);
    if (file < 0) fail(errno);
    unlink(path.c_str());
    descriptors[key] = file;
    config.file_map[key] = "/proc/self/fd/" + std::to_string(file);

    // The length, then whole words. A vector whose width is not fixed has one byte more.
    const auto least = static_cast<off_t>(8 + (bits + 63) / 64 * 8);
    if (const int cause = posix_fallocate(file, 0, least + 1); cause != 0) fail(cause);
    if (ftruncate(file, 0) != 0) fail(errno);
    write();
    struct stat status {};
    if (fstat(file, &status) != 0) fail(errno);
    if (status.st_size >= least) return;
    // Something else took the room meanwhile, or the disk failed.
    const int cause = posix_fallocate(file, 0, least + 1);
    fail(cause != 0 ? cause : EIO);
}

}  // namespace peers
