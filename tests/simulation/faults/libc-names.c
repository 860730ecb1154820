/* The calls that change names. */
#include <fcntl.h>

#include "faults/replace.h"

REPLACE(int, mkdirat, int folder, const char *path, mode_t mode)
{
    Call call = CALL(CALL_MAKE_FOLDER, {folder, path});
    return PERFORM(call, REAL(mkdirat)(folder, path, mode));
}

REPLACE(int, mkdir, const char *path, mode_t mode)
{
    return fake_mkdirat(AT_FDCWD, path, mode);
}

REPLACE(int, symlinkat, const char *target, int folder, const char *path)
{
    Call call = CALL(CALL_SYMLINK, {folder, path});
    return PERFORM(call, REAL(symlinkat)(target, folder, path));
}

REPLACE(int, symlink, const char *target, const char *path)
{
    return fake_symlinkat(target, AT_FDCWD, path);
}

REPLACE(int, linkat, int from_folder, const char *from, int folder, const char *path, int flags)
{
    Call call = CALL(CALL_LINK, {folder, path}, {from_folder, from});
    return PERFORM(call, REAL(linkat)(from_folder, from, folder, path, flags));
}

REPLACE(int, link, const char *from, const char *path)
{
    return fake_linkat(AT_FDCWD, from, AT_FDCWD, path, 0);
}

REPLACE(int, renameat2, int from_folder, const char *from, int folder, const char *path, int flags)
{
    Call call = CALL(CALL_RENAME, {folder, path}, {from_folder, from}, flags);
    return PERFORM(call, REAL(renameat2)(from_folder, from, folder, path, flags));
}

REPLACE(int, renameat, int from_folder, const char *from, int folder, const char *path)
{
    return fake_renameat2(from_folder, from, folder, path, 0);
}

REPLACE(int, rename, const char *from, const char *path)
{
    return fake_renameat2(AT_FDCWD, from, AT_FDCWD, path, 0);
}

REPLACE(int, unlinkat, int folder, const char *path, int flags)
{
    Call call = CALL(CALL_REMOVE, {folder, path}, .flags = flags);
    return PERFORM(call, REAL(unlinkat)(folder, path, flags));
}

REPLACE(int, unlink, const char *path)
{
    return fake_unlinkat(AT_FDCWD, path, 0);
}

REPLACE(int, rmdir, const char *path)
{
    return fake_unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}
