// Package memory finds how much memory this process may still use.
package memory

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"runtime"
	"runtime/metrics"
	"slices"
	"strconv"
)

// guess is assumed where the system does not say.
const guess = 4 << 30

// Free is the least of what Linux has available, what is left in the process's control groups, and what is
// left of Slurm's grant, in bytes. Elsewhere it is a guess, and not known.
func Free() (bytes int64, known bool) {
	bytes, known = free(os.DirFS("/"), os.Getenv)
	if !known {
		return bytes, false
	}
	// The system counts as used what Go has collected and keeps for the next allocation.
	kept := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(kept)
	return bytes + int64(kept[0].Value.Uint64()), true
}

// A hierarchy says where one version of Linux's control groups keeps its numbers.
type hierarchy struct {
	entry        string // matches the process's group in /proc/self/cgroup
	mount        string
	limit, usage string // files
	prefix       string // of the lines of memory.stat that include the groups below
}

var hierarchies = []hierarchy{
	{`(?m)^\d+:memory:(.*)$`, "sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"},
	{`(?m)^0::(.*)$`, "sys/fs/cgroup", "memory.max", "memory.current", ""},
}

func free(root fs.FS, getenv func(string) string) (bytes int64, known bool) {
	find := func(file, pattern string) string {
		text, _ := fs.ReadFile(root, file)
		match := regexp.MustCompile(pattern).FindSubmatch(text)
		if match == nil {
			return ""
		}
		return string(match[1])
	}
	field := func(file, name string) float64 { return number(find(file, `(?m)^`+name+`\s*(\d+)`)) }
	var remainders []float64
	add := func(limit, used float64) {
		if limit > 0 && limit < 1<<60 { // A group without a limit may give the largest number instead.
			remainders = append(remainders, max(0, limit-max(0, used)))
		}
	}
	add(1024*field("proc/meminfo", "MemAvailable:"), 0)
	for _, h := range hierarchies {
		group := path.Join(h.mount, path.Clean("/"+find("proc/self/cgroup", h.entry)))
		for ; group != path.Dir(h.mount); group = path.Dir(group) {
			// Cached files count as used, but give way when memory is needed.
			stat := path.Join(group, "memory.stat")
			cached := field(stat, h.prefix+"inactive_file") + field(stat, h.prefix+"active_file")
			add(field(path.Join(group, h.limit), ""), field(path.Join(group, h.usage), "")-cached)
		}
	}
	cores := cmp.Or(number(getenv("SLURM_CPUS_ON_NODE")), number(getenv("SLURM_CPUS_PER_TASK")), 1)
	granted := cmp.Or(number(getenv("SLURM_MEM_PER_NODE")), cores*number(getenv("SLURM_MEM_PER_CPU")))
	add(granted*(1<<20), 1024*field("proc/self/status", "RssAnon:"))
	if len(remainders) == 0 {
		return guess, false
	}
	return int64(slices.Min(remainders)), true
}

// number is the whole number in a text, or 0.
func number(text string) float64 {
	n, _ := strconv.ParseUint(text, 10, 64)
	return float64(n)
}

// Check refuses a large allocation that the free memory is known not to hold.
func Check(what string, bytes int64) error {
	if bytes < 1<<28 {
		return nil
	}
	free, known := Free()
	if known && bytes > free {
		runtime.GC() // An earlier simulation may still be holding the memory.
		free, known = Free()
	}
	if known && bytes > free {
		return fmt.Errorf("%s would need %s of memory, but %s are free",
			what, Text(float64(bytes)), Text(float64(free)))
	}
	return nil
}

// Text is a number of bytes as in "1.5 GB".
func Text(bytes float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB"}
	for ; bytes >= 999.5 && len(units) > 1; units = units[1:] {
		bytes /= 1000
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
