//go:build !linux

package matrix

// HugePages does nothing on this system.
func HugePages[T any]([]T) {}
