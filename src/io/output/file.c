#include "io/output/file.h"

#include "base/status.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_NAMES_TRIED = 1000 };

static ife_status fail(const output_file *file, int cause, ife_error *error) {
    char buffer[128];
    return FAIL(error, IFE_WRITE_FAILED, "%s: cannot write: %s", file->path,
                strerror_r(cause ? cause : EIO, buffer, sizeof buffer));
}

/* `name` in the folder of `path`. */
static bool path_beside(const char *path, const char *name, char result[PATH_MAX]) {
    const char *slash = strrchr(path, '/');
    const int folder = slash && name[0] != '/' ? (int)(slash - path) + 1 : 0;
    char joined[PATH_MAX];
    if (snprintf(joined, PATH_MAX, "%.*s%s", folder, path, name) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    memcpy(result, joined, strlen(joined) + 1);
    return true;
}

/* A link stays a link: it is the file behind it that is replaced, or made. */
static bool follow_links(output_file *file) {
    if (!path_beside("", file->path, file->target))
        return false;
    for (int k = 0; k < MAX_LINKS; k++) {
        char link[PATH_MAX] = "";
        if (readlink(file->target, link, sizeof link - 1) < 0)
            return true;
        if (!path_beside(file->target, link, file->target))
            return false;
    }
    errno = ELOOP;
    return false;
}

static void descriptor_path(int descriptor, char path[64]) {
    text_format(path, 64, "/proc/self/fd/%d", descriptor);
}

/* Takes a free hidden name, for the file behind `source` or else for a new one. Returns what
 * linkat or open did. */
static int claim_temporary(output_file *file, const char *source) {
    for (int k = 0; k < MAX_NAMES_TRIED; k++) {
        char name[64];
        text_format(name, sizeof name, ".ife-%ld-%d.tmp", (long)getpid(), k);
        if (!path_beside(file->target, name, file->temporary))
            break;
        const int result =
            source ? linkat(AT_FDCWD, source, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW)
                   : open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (result >= 0) {
            file->route = FILE_HIDDEN;
            return result;
        }
        if (errno != EEXIST)
            break;
    }
    return -1;
}

static int open_replacement(output_file *file) {
    char path[PATH_MAX];
    if (!follow_links(file) || !path_beside(file->target, ".", path))
        return -1;
    const int descriptor = open(path, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor >= 0) {
        descriptor_path(descriptor, path);
        if (access(path, F_OK) == 0)
            return descriptor;
        close(descriptor);
    }
    return claim_temporary(file, NULL);
}

static bool is_special(const struct stat *info) {
    return !S_ISREG(info->st_mode) && !S_ISDIR(info->st_mode);
}

/* A pipe with no reader, and a file past its size limit, raise signals that end the host by
 * default. They are held back from this thread, and taken if this write raised them. Its error
 * remains. */
static ssize_t stream_write(void *cookie, const char *bytes, size_t count) {
    const output_file *file = cookie;
    sigset_t raised, before, pending;
    sigemptyset(&raised);
    sigaddset(&raised, SIGPIPE);
    sigaddset(&raised, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &raised, &before);
    sigpending(&pending);
    size_t done = 0;
    int cause = 0;
    while (done < count && cause == 0) {
        const ssize_t written = write(file->descriptor, bytes + done, count - done);
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            cause = written == 0 ? EIO : errno;
    }
    const int number = cause == EPIPE ? SIGPIPE : SIGXFSZ;
    if ((cause == EPIPE || cause == EFBIG) && !sigismember(&pending, number)) {
        sigemptyset(&raised);
        sigaddset(&raised, number);
        sigtimedwait(&raised, NULL, &(struct timespec){0});
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (cause)
        errno = cause;
    return (ssize_t)done;
}

static int stream_seek(void *cookie, off64_t *offset, int whence) {
    const output_file *file = cookie;
    *offset = lseek64(file->descriptor, *offset, whence);
    return *offset < 0 ? -1 : 0;
}

static int stream_close(void *cookie) {
    const output_file *file = cookie;
    return close(file->descriptor);
}

static bool stream_open(output_file *file, int descriptor) {
    file->descriptor = descriptor;
    file->stream = fopencookie(
        file, "wb",
        (cookie_io_functions_t){.write = stream_write, .seek = stream_seek, .close = stream_close});
    return file->stream != NULL;
}

ife_status file_open(output_file *file, const char *path, ife_error *error) {
    *file = (output_file){.path = path};
    struct stat info;
    const bool exists = stat(path, &info) == 0;
    if (exists ? access(path, W_OK) != 0 : errno != ENOENT)
        return fail(file, errno, error);
    if (exists && S_ISDIR(info.st_mode))
        return fail(file, EISDIR, error);
    if (exists && is_special(&info))
        file->route = FILE_DIRECT;
    const int descriptor =
        file->route == FILE_DIRECT ? open(path, O_WRONLY | O_CLOEXEC) : open_replacement(file);
    if (descriptor < 0)
        return fail(file, errno, error);
    if (exists && file->route != FILE_DIRECT)
        (void)fchmod(descriptor, info.st_mode & 0777); /* some file systems have no modes */
    if (stream_open(file, descriptor))
        return IFE_OK;
    close(descriptor);
    return FAIL_MEMORY(error);
}

ife_status file_status(const output_file *file, ife_error *error) {
    return ferror(file->stream) ? fail(file, errno, error) : IFE_OK;
}

ife_status file_sync(output_file *file, ife_error *error) {
    if (fflush(file->stream) != 0 || ferror(file->stream) ||
        (file->route != FILE_DIRECT && fsync(file->descriptor) != 0 && errno != EINVAL))
        return fail(file, errno, error);
    return IFE_OK;
}

ife_status file_commit(output_file *file, ife_error *error) {
    TRY(file_sync(file, error));
    if (file->route == FILE_UNNAMED) {
        char source[64];
        descriptor_path(file->descriptor, source);
        if (claim_temporary(file, source) < 0)
            return fail(file, errno, error);
    }
    if (file->route == FILE_HIDDEN && rename(file->temporary, file->target) != 0)
        return fail(file, errno, error);
    file->route = FILE_DIRECT;
    return IFE_OK;
}

void file_close(output_file *file) {
    if (file->stream)
        fclose(file->stream);
    if (file->route == FILE_HIDDEN)
        unlink(file->temporary);
}

ife_status file_probe(const char *path, ife_error *error) {
    struct stat info;
    /* Opening a pipe would wait for its reader, and closing it would end the reader's input. */
    if (stat(path, &info) == 0 && is_special(&info))
        return IFE_OK;
    output_file file;
    const ife_status status = file_open(&file, path, error);
    file_close(&file);
    return status;
}
