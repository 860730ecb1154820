/* Listing a folder, in an order that does not depend on the kernel. */
#include <dirent.h>
#include <errno.h>
#include <string.h>

#include "faults/replace.h"

typedef struct {
    GArray *entries;
    guint next;
} Listing;

static GHashTable *listings; /* DIR → Listing */

static void listing_free(gpointer data)
{
    g_array_unref(((Listing *)data)->entries);
    g_free(data);
}

static int compare_entries(gconstpointer first, gconstpointer second)
{
    return strcmp(((const struct dirent *)first)->d_name, ((const struct dirent *)second)->d_name);
}

static Listing *find_listing(DIR *folder, struct dirent *(*read_entry)(DIR *folder))
{
    if (listings == NULL)
        listings = g_hash_table_new_full(NULL, NULL, NULL, listing_free);
    Listing *listing = g_hash_table_lookup(listings, folder);
    if (listing != NULL)
        return listing;
    listing = g_new0(Listing, 1);
    listing->entries = g_array_new(FALSE, FALSE, sizeof(struct dirent));
    for (const struct dirent *found = NULL; (found = read_entry(folder)) != NULL;) {
        struct dirent entry = {.d_ino = found->d_ino, .d_type = found->d_type};
        g_strlcpy(entry.d_name, found->d_name, sizeof entry.d_name);
        g_array_append_val(listing->entries, entry);
    }
    g_array_sort(listing->entries, compare_entries);
    g_hash_table_insert(listings, folder, listing);
    return listing;
}

REPLACE(struct dirent *, readdir64, DIR *folder)
{
    Call call = CALL(CALL_LIST, {dirfd(folder), ""});
    if (PERFORM(call, 0) != 0)
        return NULL;
    int number = errno;
    Listing *listing = find_listing(folder, REAL(readdir64));
    errno = number;
    if (listing->next == listing->entries->len)
        return NULL;
    return &g_array_index(listing->entries, struct dirent, listing->next++);
}

REPLACE(int, closedir, DIR *folder)
{
    if (listings != NULL)
        g_hash_table_remove(listings, folder);
    return REAL(closedir)(folder);
}
