package matrix

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// HugePages asks for x to be held in large pages, which saves address translations. It is only advice.
func HugePages[T any](x []T) {
	if len(x) < 1<<18 {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&x[0])), len(x)*int(unsafe.Sizeof(x[0])))
	toPage := -int(uintptr(unsafe.Pointer(&x[0]))) & (os.Getpagesize() - 1)
	_ = unix.Madvise(bytes[toPage:], unix.MADV_HUGEPAGE)
}
