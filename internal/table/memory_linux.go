package table

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

func useHugePages(block []float64) {
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&block[0])), 8*len(block)), unix.MADV_HUGEPAGE) // only advice
}
