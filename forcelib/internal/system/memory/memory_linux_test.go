package memory

import (
	"bytes"
	"runtime"
	"testing"
)

func TestMemoryCountsAsUsedOnlyWhileItIsHeld(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector takes memory of its own")
	}
	const size = 300 << 20
	t.Setenv("SLURM_MEM_PER_NODE", "500")
	first := bytes.Repeat([]byte{1}, size)
	if Check("a second", size) == nil {
		t.Error("twice 300 MB fit in 500")
	}
	runtime.KeepAlive(first)
	err := Check("a second", size)
	if err != nil {
		t.Errorf("after the first was dropped, %v", err)
	}
}
