package source

import (
	"os"
	"syscall"
	"unsafe"
)

// preferHugePages asks for huge pages under a large slice that is about to be
// filled. Faulting it in by small ones takes longer than parsing it.
func preferHugePages[T any](s []T) {
	const worthwhile = 4 << 20
	if size := len(s) * int(unsafe.Sizeof(s[0])); size >= worthwhile && uintptr(unsafe.Pointer(&s[0]))%uintptr(os.Getpagesize()) == 0 {
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size), syscall.MADV_HUGEPAGE) // only a hint
	}
}
