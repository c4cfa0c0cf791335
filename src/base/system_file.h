/* Numbers that the kernel publishes as text, under /proc and /sys. */
#ifndef BASE_SYSTEM_FILE_H
#define BASE_SYSTEM_FILE_H

/* The integer of this index, from 0, after `key` on the first line that starts with the key.
 * NaN when there is no such file, line or integer. */
double system_file_number(const char *path, const char *key, int index);

#endif
