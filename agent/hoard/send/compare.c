#include "hoard/send/compare.h"

#include <errno.h>
#include <fcntl.h>

#include "base/fd.h"
#include "hoard/index/transaction.h"
#include "hoard/local/files.h"

Result compare_find_mine(Location *location, const Node *node, char **content)
{
    if (!S_ISLNK(node->facts.mode)) {
        *content = local_unsent_path(location, node->id, "");
        return RESULT_OK;
    }
    g_auto(Transaction) transaction = transaction_begin(location->hoard);
    *content = node_load_target(location->hoard, node->id);
    return transaction_end(&transaction, *content != NULL ? RESULT_OK : RESULT_CHANGED);
}

Result compare_digest_mine(Location *location, const Node *node, GCancellable *stop, Digest *digest)
{
    g_autofree char *content = NULL;
    RETURN_UNLESS_OK(compare_find_mine(location, node, &content));
    if (S_ISLNK(node->facts.mode)) {
        *digest = digest_of_target(content);
        return RESULT_OK;
    }
    auto_fd file = open(content, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno == ENOENT ? RESULT_CHANGED : result_from_local(errno);
    return local_digest(file, stop, digest);
}

static gboolean could_be(const Facts *found, const Facts *facts)
{
    return facts_same_kind(found, facts) && (!S_ISREG(found->mode) || found->size == facts->size);
}

static gboolean needs_content(const Facts *found, Expected expected)
{
    const Node *seen = expected.seen;
    if (S_ISDIR(found->mode))
        return FALSE;
    if (seen != NULL && S_ISREG(found->mode) && facts_same_version(found, &seen->base) &&
        (seen->digest.hex[0] == '\0' ||
         (found->size > expected.trusted_size && !(seen->flags & NODE_RECHECK))))
        return FALSE;
    return (seen != NULL && seen->digest.hex[0] != '\0' && could_be(found, &seen->base)) ||
           (expected.mine != NULL && could_be(found, &expected.mine->facts));
}

static Finding judge(const Sighting *sighting, Expected expected)
{
    const Facts *found = &sighting->facts;
    const Node *seen = expected.seen;
    if (found->mode == 0)
        return FOUND_NOTHING;
    gboolean has_digests =
        seen != NULL && seen->digest.hex[0] != '\0' && sighting->digest.hex[0] != '\0';
    gboolean is_seen =
        seen != NULL && could_be(found, &seen->base) &&
        (has_digests ? digest_equal(&sighting->digest, &seen->digest)
                     : S_ISDIR(found->mode) || facts_same_version(found, &seen->base));
    if (expected.mine != NULL && could_be(found, &expected.mine->facts) &&
        digest_equal(is_seen && !has_digests ? &seen->digest : &sighting->digest, expected.digest))
        return FOUND_MINE;
    return is_seen ? FOUND_SEEN : FOUND_UNSEEN;
}

static gboolean still_holds(const Sighting *earlier, const Facts *found)
{
    return earlier != NULL && earlier->digest.hex[0] != '\0' && !earlier->is_too_fresh &&
           facts_same_version(&earlier->facts, found);
}

Result compare_source(Remote *remote, const char *path, Expected expected, Sighting *sighting,
                      Finding *finding)
{
    RETURN_UNLESS_OK(source_sight(remote->source, path, FALSE, sighting));
    if (sighting->facts.mode != 0 && needs_content(&sighting->facts, expected)) {
        if (still_holds(expected.earlier, &sighting->facts))
            sighting->digest = expected.earlier->digest;
        else
            RETURN_UNLESS_OK(source_sight(remote->source, path, TRUE, sighting));
    }
    *finding = judge(sighting, expected);
    return RESULT_OK;
}
