package pages

import (
	"os"
	"syscall"
	"unsafe"
)

const hugePageSize = 2 << 20

func preferHuge[E any](s []E) {
	size := cap(s) * int(unsafe.Sizeof(*new(E)))
	if size < hugePageSize {
		return
	}
	start := unsafe.Pointer(unsafe.SliceData(s))
	toBoundary := -uintptr(start) % uintptr(os.Getpagesize())
	// It is only advice: if the kernel declines, the pages are small.
	_ = syscall.Madvise(unsafe.Slice((*byte)(start), size)[toBoundary:], syscall.MADV_HUGEPAGE)
}
