package audit

import (
	"syscall"
	"unsafe"
)

// allocate makes a slice that will be read at random. In huge pages the processor
// finds an address much sooner; if the system declines, only speed is lost.
func allocate[T any](length int) []T {
	items := make([]T, length)
	start := unsafe.Pointer(unsafe.SliceData(items))
	if size := length * int(unsafe.Sizeof(items[0])); size >= 1<<20 {
		_ = syscall.Madvise(unsafe.Slice((*byte)(start), size), syscall.MADV_HUGEPAGE)
	}
	return items
}
