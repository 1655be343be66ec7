// Package memory finds how much memory this process may still use.
package memory

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"regexp"
	"strconv"
)

// guess is assumed where the system does not say.
const guess = 4 << 30

// Free is the least of what Linux has available, what its control groups allow, and what
// Slurm has granted, in bytes. Elsewhere it is a guess, and not known.
func Free() (bytes int64, known bool) { return free(os.DirFS("/"), os.Getenv) }

func free(root fs.FS, getenv func(string) string) (bytes int64, known bool) {
	find := func(file, pattern string) string {
		text, _ := fs.ReadFile(root, file)
		if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
			return string(match[1])
		}
		return ""
	}
	bytes = math.MaxInt64
	limit := func(number string, unit int64) {
		if n, err := strconv.ParseInt(number, 10, 64); err == nil && n > 0 && n < math.MaxInt64/unit {
			bytes, known = min(bytes, n*unit), true
		}
	}
	limit(find("proc/meminfo", `MemAvailable: *(\d+) kB`), 1<<10)
	limit(find("sys/fs/cgroup/memory/memory.limit_in_bytes", `(\d+)`), 1)
	for group := path.Clean("/" + find("proc/self/cgroup", `(?m)^0::(.*)$`)); ; group = path.Dir(group) {
		if limit(find(path.Join("sys/fs/cgroup", group, "memory.max"), `(\d+)`), 1); group == "/" {
			break
		}
	}
	limit(getenv("SLURM_MEM_PER_NODE"), 1<<20)
	if !known {
		return guess, false
	}
	return bytes, true
}

// Check refuses a large allocation that the free memory is known not to hold.
func Check(what string, bytes int64) error {
	if bytes < 1<<28 {
		return nil
	}
	if free, known := Free(); known && bytes > free {
		return fmt.Errorf("%s would need %s of memory, but %s are free", what, Text(float64(bytes)), Text(float64(free)))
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
