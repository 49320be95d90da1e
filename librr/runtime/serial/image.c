#include "runtime/serial/image.h"

#include <fcntl.h>
#include <sys/auxv.h>
#include <sys/mman.h>

#include "runtime/runtime.h"
#include "support/basics.h"

enum {
  LISTING_BYTES = 128 << 10,
  MOST_AREAS = 1024,
  MOST_PAGES = 1 << 16, /* of private memory, touched or not */
  COPY_BYTES = 8 << 20, /* for those that hold anything */
  PAGES_AT_A_TIME = 2048,
};

/* In an entry of /proc/self/pagemap. */
#define PAGE_PRESENT (UINT64_C(1) << 63)
#define PAGE_SWAPPED (UINT64_C(1) << 62)
#define PAGE_OF_FILE (UINT64_C(1) << 61)

struct area {
  uintptr_t start, end;
  bool is_copied, is_writable, is_anonymous;
};

/* The text of /proc/self/maps. */
struct listing {
  size_t size;
  char text[LISTING_BYTES];
};

struct image {
  uint8_t copies[COPY_BYTES]; /* of pages; the first stays zero */
  long maps, pagemap;
  size_t page_size;
  uintptr_t program_break;
  uint32_t area_count, copy_count;
  struct area areas[MOST_AREAS];
  uint16_t copy_of[MOST_PAGES]; /* for the pages of the copied areas, in order; or 0 */
  uint64_t entries[PAGES_AT_A_TIME];
  struct listing original, current;
  _Alignas(CACHE_LINE) uint8_t room[];
};

struct page {
  const struct area *area;
  uint8_t *bytes;
  uint16_t *copy;
};

struct image *image_new(size_t room) {
  const size_t size = sizeof(struct image) + room;
  struct image *image = runtime_map(size);
  SYSCALL(SYS_madvise, image, size, MADV_DONTDUMP); /* which keeps it an area of its own */
  image->page_size = getauxval(AT_PAGESZ);
  image->copy_count = 1;
  return image;
}

void *image_room(struct image *image) {
  return image->room;
}

static bool read_listing(const struct image *image, struct listing *listing) {
  for (listing->size = 0; listing->size < LISTING_BYTES - 1;) {
    const long count = SYSCALL(SYS_pread64, image->maps, listing->text + listing->size,
                               LISTING_BYTES - 1 - listing->size, listing->size);
    if (count <= 0) return count == 0;
    listing->size += (size_t)count;
  }
  return false;
}

/* Moves past the character after it. */
static uintptr_t read_address(const char **text) {
  uintptr_t address = 0;
  for (char digit = 0; (digit = *(*text)++) >= '0';)
    address = address * 16 + (uintptr_t)(digit <= '9' ? digit - '0' : digit - 'a' + 10);
  return address;
}

/* A line is "start-end rwxp offset device inode name". */
static struct area read_area(const struct image *image, const char *line) {
  struct area area = {.start = read_address(&line)};
  area.end = read_address(&line);
  const char *permissions = line, *device = strchr(strchr(permissions, ' ') + 1, ' ');
  area.is_writable = permissions[1] == 'w';
  area.is_anonymous = starts_with(device, " 00:00 0 ");
  const bool is_kernels = area.is_anonymous && starts_with(strpbrk(device, "[\n"), "[v"); /* vvar */
  area.is_copied = permissions[0] == 'r' && permissions[3] == 'p' && !is_kernels &&
                   area.start != (uintptr_t)image;
  return area;
}

static bool find_areas(struct image *image) {
  size_t pages = 0;
  bool is_apart = false;
  for (const char *line = image->original.text; *line; line = strchr(line, '\n') + 1) {
    const struct area area = read_area(image, line);
    if (area.is_copied) pages += (area.end - area.start) / image->page_size;
    if (image->area_count == MOST_AREAS || pages > MOST_PAGES) return false;
    image->areas[image->area_count++] = area;
    is_apart |= area.start == (uintptr_t)image;
  }
  return is_apart;
}

/* Skips those that can only read as their file does, or as zeros. */
static bool visit_pages(struct image *image, bool (*visit)(struct image *, const struct page *)) {
  const size_t size = image->page_size;
  uint16_t *copy = image->copy_of;
  for (const struct area *area = image->areas; area < image->areas + image->area_count; area++) {
    for (uintptr_t at = area->start; area->is_copied && at < area->end;) {
      const size_t count = smaller((area->end - at) / size, PAGES_AT_A_TIME);
      const size_t bytes = count * sizeof *image->entries;
      if (SYSCALL(SYS_pread64, image->pagemap, image->entries, bytes,
                  at / size * sizeof *image->entries) != (long)bytes)
        return false;
      for (size_t i = 0; i < count; i++, at += size, copy++) {
        const uint64_t entry = image->entries[i];
        const bool is_own = entry & (PAGE_PRESENT | PAGE_SWAPPED) && !(entry & PAGE_OF_FILE);
        const bool matters = is_own || *copy || (area->is_writable && !area->is_anonymous);
        if (matters && !visit(image, &(struct page){area, (uint8_t *)at, copy})) return false;
      }
    }
  }
  return true;
}

static bool copy_page(struct image *image, const struct page *page) {
  const size_t size = image->page_size;
  if (page->area->is_anonymous && memcmp(page->bytes, image->copies, size) == 0) return true;
  if (image->copy_count == COPY_BYTES / size) return false;
  *page->copy = (uint16_t)image->copy_count++;
  memcpy(image->copies + *page->copy * size, page->bytes, size);
  return true;
}

static bool restore_page(struct image *image, const struct page *page) {
  const size_t size = image->page_size;
  const uint8_t *copy = image->copies + *page->copy * size;
  if (!*page->copy && !page->area->is_anonymous) return false;
  if (memcmp(page->bytes, copy, size) == 0) return true;
  if (page->area->is_writable) memcpy(page->bytes, copy, size);
  return page->area->is_writable;
}

bool image_take(struct image *image) {
  image->maps = SYSCALL(SYS_openat, AT_FDCWD, "/proc/self/maps", O_RDONLY);
  image->pagemap = SYSCALL(SYS_openat, AT_FDCWD, "/proc/self/pagemap", O_RDONLY);
  image->program_break = (uintptr_t)SYSCALL(SYS_brk, 0);
  /* A pagemap that is only emulated might not even show the page that was just written. */
  uint64_t entry = 0;
  SYSCALL(SYS_pread64, image->pagemap, &entry, sizeof entry,
          (uintptr_t)&entry / image->page_size * sizeof entry);
  return entry & PAGE_PRESENT && read_listing(image, &image->original) && find_areas(image) &&
         visit_pages(image, copy_page);
}

bool image_restore(struct image *image) {
  SYSCALL(SYS_brk, image->program_break);
  uintptr_t end = 0;
  for (const struct area *area = image->areas; area < image->areas + image->area_count; area++) {
    if (end < area->start) SYSCALL(SYS_munmap, end, area->start - end);
    end = area->end;
  }
  return read_listing(image, &image->current) && image->current.size == image->original.size &&
         memcmp(image->current.text, image->original.text, image->original.size) == 0 &&
         visit_pages(image, restore_page);
}

void image_close_descriptors(const struct image *image) {
  SYSCALL(SYS_close, image->maps);
  SYSCALL(SYS_close, image->pagemap);
}
