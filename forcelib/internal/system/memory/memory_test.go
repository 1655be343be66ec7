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

func TestOnlyWhatIsLeftIsFree(t *testing.T) {
	const v1, v2 = "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
	type texts = map[string]string
	for name, c := range map[string]struct {
		given texts // files and variables
		want  int64
	}{
		"Slurm's grant for each core": {texts{"SLURM_MEM_PER_CPU": "1024", "SLURM_CPUS_ON_NODE": "2"}, 2 << 30},
		"one core, if none is named":  {texts{"SLURM_MEM_PER_CPU": "2048"}, 2 << 30},
		"a grant that is partly used": {texts{
			"SLURM_MEM_PER_NODE": "500", "proc/self/status": "RssAnon:\t 102400 kB\n",
		}, 400 << 20},
		"a grant of the whole node": {texts{"SLURM_MEM_PER_NODE": "0"}, 256 << 30},
		"a job's group, in version 1": {texts{
			"proc/self/cgroup":                            "5:cpu:/other\n4:memory:/slurm/job_7/step\n0::/\n",
			v1 + "memory.limit_in_bytes":                  "9223372036854771712\n",
			v1 + "slurm/job_7/step/memory.limit_in_bytes": "9223372036854771712\n",
			v1 + "slurm/job_7/memory.limit_in_bytes":      "2000000000\n",
			v1 + "slurm/job_7/memory.usage_in_bytes":      "900000000\n",
			v1 + "slurm/job_7/memory.stat":                "inactive_file 1\ntotal_inactive_file 400000000\n",
		}, 1.5e9},
		"a container that sees its group as the root": {texts{
			"proc/self/cgroup": "4:memory:/docker/abc\n", v1 + "memory.limit_in_bytes": "1000\n",
		}, 1000},
		"a group that is nearly full": {texts{
			"proc/self/cgroup":    "0::/job\n",
			v2 + "job/memory.max": "4000000000\n", v2 + "job/memory.current": "3900000000\n",
		}, 1e8},
		"a group that is full of cached files": {texts{
			"proc/self/cgroup": "0::/\n", v2 + "memory.max": "4000\n", v2 + "memory.current": "4000\n",
			v2 + "memory.stat": "anon 1000\ninactive_file 2500\nactive_file 500\n",
		}, 3000},
		"a group that is over its limit": {texts{v2 + "memory.max": "4000\n", v2 + "memory.current": "4100\n"}, 0},
	} {
		files := fstest.MapFS{"proc/meminfo": {Data: []byte("MemAvailable: 268435456 kB\n")}}
		for file, text := range c.given {
			files[file] = &fstest.MapFile{Data: []byte(text)}
		}
		got, known := free(files, func(variable string) string { return c.given[variable] })
		if got != c.want || !known {
			t.Errorf("%s: got %d, %v; want %d", name, got, known, c.want)
		}
	}
}
