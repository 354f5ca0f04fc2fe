package source

import (
	"os"
	"syscall"
	"unsafe"
)

// preferHugePages asks for huge pages under a large slice that is about to be
// filled. That makes reading 1.1 to 1.2 times as fast. Where the system is slow to
// hand out memory, faulting the slice in by small pages takes longer than parsing it.
func preferHugePages[T any](s []T) {
	const worthwhile = 4 << 20
	size := len(s) * int(unsafe.Sizeof(s[0]))
	if size < worthwhile {
		return
	}

	// The advice must start at a page. It is only a hint, so it may fail.
	start := unsafe.Pointer(&s[0])
	if uintptr(start)%uintptr(os.Getpagesize()) == 0 {
		_ = syscall.Madvise(unsafe.Slice((*byte)(start), size), syscall.MADV_HUGEPAGE)
	}
}
