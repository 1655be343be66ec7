package memory

import (
	"testing"
	"testing/fstest"
)

func TestTheTightestLimitCounts(t *testing.T) {
	files, slurm := fstest.MapFS{}, ""
	want := func(bytes int64, known bool) {
		t.Helper()
		if got, ok := free(files, func(string) string { return slurm }); got != bytes || ok != known {
			t.Errorf("got %d, %v; want %d, %v", got, ok, bytes, known)
		}
	}
	write := func(name, text string) { files[name] = &fstest.MapFile{Data: []byte(text)} }
	want(guess, false)
	write("proc/meminfo", "MemTotal: 99999999 kB\nMemAvailable:   8388608 kB\n")
	want(8<<30, true)
	write("proc/self/cgroup", "1:cpu:/\n0::/jobs/7\n")
	write("sys/fs/cgroup/jobs/7/memory.max", "max\n")
	want(8<<30, true)
	write("sys/fs/cgroup/jobs/memory.max", "2147483648\n")
	want(2<<30, true)
	slurm = "500"
	want(500<<20, true)
}
