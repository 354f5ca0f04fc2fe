package table

import (
	"os"
	"syscall"
	"unsafe"
)

// preferHugePages asks for huge pages under a large column that is about to be
// filled. Faulting it in by small ones takes longer than parsing it.
func preferHugePages[T any](column []T) {
	const worthwhile = 4 << 20
	if size := len(column) * int(unsafe.Sizeof(column[0])); size >= worthwhile && uintptr(unsafe.Pointer(&column[0]))%uintptr(os.Getpagesize()) == 0 {
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&column[0])), size), syscall.MADV_HUGEPAGE) // only a hint
	}
}
