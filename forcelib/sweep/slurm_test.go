//go:build unix

package sweep

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

var oneTask = Slurm{Tasks: 1}

func TestLostTasksAreSubmittedAgain(t *testing.T) {
	t.Setenv("CONFIG", "MaxArraySize = 1001\nSchedulerParameters = bf_continue,max_array_tasks=4")
	t.Setenv("LOST", "1")
	onCluster(t, func(c cluster) {
		slurm := Slurm{Partition: "long", Time: "1:00:00", Memory: "2G", Options: []string{"--account=lab"}}
		c.succeeds(slurm, 2)
		c.succeeds(slurm, 2)
		const options = "--partition=long --time=1:00:00 --mem=2G --account=lab "
		for k, array := range []string{"--array=0-3 ", "--array=0-2 "} {
			call := c.calls("sbatch")[k]
			if !strings.HasPrefix(call, options+array) || !strings.Contains(call, "100%% ") {
				c.Errorf("sbatch was called with %q", call)
			}
		}
	})
}

func TestADamagedResultIsSubmittedAgain(t *testing.T) {
	onCluster(t, func(c cluster) {
		c.succeeds(oneTask, 1)
		must(0, os.Truncate(must(filepath.Glob(filepath.Join(c.dir, "points", "*.entry")))[0], 99))
		c.succeeds(oneTask, 2)
	})
}

func TestASweepGoesOnWhileCheckpointsAdvance(t *testing.T) {
	for program, arrays := range map[string]int{"time limit": 4, "stuck": 3} {
		t.Setenv("PROGRAM", program)
		onCluster(t, func(c cluster) {
			err := programs[program](c.Context(), c.dir)
			if (err != nil) != (program == "stuck") || len(c.calls("sbatch")) != arrays {
				c.Errorf("%s: the error is %v after %d arrays, want %d", program, err, len(c.calls("sbatch")), arrays)
			}
		})
	}
}

func TestTheArrayIsFollowedWhereverItIs(t *testing.T) {
	for name, situation := range map[string]struct{ variables, options string }{
		"a hidden partition":  {"HIDDEN=1", ""},
		"squeue has a filter": {"SQUEUE_PARTITION=mine", ""},
		"another cluster":     {"CLUSTER=far", "--clusters=near,far"},
		"one that is default": {"CLUSTER=far SBATCH_CLUSTERS=far", ""},
		"no id, and a name":   {"CLUSTER=far HIDDEN=1", "--quiet -M far -J mine"},
	} {
		t.Run(name, func(t *testing.T) {
			for variable := range strings.FieldsSeq(situation.variables + " LOST=0") {
				name, value, _ := strings.Cut(variable, "=")
				t.Setenv(name, value)
			}
			onCluster(t, func(c cluster) {
				slurm := Slurm{Tasks: 1, Options: strings.Fields(situation.options)}
				c.set("queued")
				for range 2 { // The second call finds the first one's array.
					ctx, stop := context.WithTimeout(c.Context(), time.Minute)
					c.fails(ctx, slurm, "the tasks go on, unless you run: scancel ")
					stop()
				}
				if len(c.calls("sbatch")) != 1 {
					c.Fatalf("%d arrays were submitted while the first was in the queue", len(c.calls("sbatch")))
				}
				c.unset("queued")
				c.succeeds(slurm, 2)
				asked := strings.Join(c.calls("scontrol"), "")
				if os.Getenv("CLUSTER") != "" && !strings.Contains(asked, "--clusters=far") {
					c.Errorf("the limits were asked for with %q", asked)
				}
			})
		})
	}
}

func TestTheControllerMayBeAway(t *testing.T) {
	for _, from := range []time.Duration{0, 25 * time.Second} { // before the array is submitted, and while it runs
		onCluster(t, func(c cluster) {
			c.set("queued")
			if from == 0 {
				c.set("away")
			} else {
				time.AfterFunc(from, func() { c.set("away") })
			}
			time.AfterFunc(20*time.Minute, func() { c.unset("away"); c.unset("queued") })
			var remarks string
			c.succeeds(oneTask, 1, func(p Progress) { remarks += p.Remark })
			questions := len(c.calls("squeue")) + len(c.calls("scontrol"))
			if questions > 12 || !strings.Contains(remarks, "Unable to contact") {
				c.Errorf("%d questions were asked in 20 minutes, with the remarks %q", questions, remarks)
			}
		})
	}
	onCluster(t, func(c cluster) {
		c.set("queued")
		time.AfterFunc(time.Second, func() { c.set("away") })
		c.fails(c.Context(), oneTask, "(connect failure); the tasks go on, unless you run: scancel 77")
	})
}

func TestAnUnansweredSbatchMayHaveWorked(t *testing.T) {
	for name, situation := range map[string]struct {
		states, lost       string
		sbatches, programs int
	}{
		"the array waits":    {"timeout queued", "0", 2, 2},
		"the array has run":  {"timeout", "", 1, 1},
		"there was no array": {"dropped", "", 2, 1},
	} {
		t.Setenv("LOST", situation.lost)
		onCluster(t, func(c cluster) {
			for state := range strings.FieldsSeq(situation.states) {
				c.set(state)
			}
			if situation.lost != "" {
				time.AfterFunc(time.Hour, func() {
					if c.programs() != 1 || len(c.calls("sbatch")) != 1 {
						c.Errorf("%s, with %d programs, after %q", name, c.programs(), c.calls("sbatch"))
					}
					c.unset("queued")
				})
			}
			c.succeeds(oneTask, situation.sbatches)
			if c.programs() != situation.programs {
				c.Errorf("%s, and %d programs are left, want %d", name, c.programs(), situation.programs)
			}
		})
	}
}

func TestALimitOnJobsLeadsToFewerTasks(t *testing.T) {
	t.Setenv("MAX_SUBMIT", "4")
	onCluster(t, func(c cluster) {
		c.succeeds(Slurm{}, 3) // with 12, 6 and 3 tasks
		if c.programs() != 1 {
			c.Errorf("%d programs are left", c.programs())
		}
	})
	t.Setenv("MAX_SUBMIT", "0")
	onCluster(t, func(c cluster) { c.fails(c.Context(), Slurm{Tasks: 2}, "not even with --tasks 1") })
}

func TestAProgramMaySubmitSeveralSweeps(t *testing.T) {
	for program, arrays := range map[string]int{"one after another": 3, "side by side": 2} {
		t.Setenv("PROGRAM", program)
		onCluster(t, func(c cluster) {
			err := programs[program](c.Context(), c.dir)
			if err != nil || len(c.calls("sbatch")) != arrays {
				c.Errorf("%s: the error is %v after %d arrays, want %d", program, err, len(c.calls("sbatch")), arrays)
			}
		})
	}
}

func TestATaskHasNeitherTheKernelNorTheLimitsOfItsCell(t *testing.T) {
	t.Setenv("GONB_PIPE", "out")
	t.Setenv("GONB_PIPE_BACK", "in")
	t.Setenv("SLURM_MEM_PER_NODE", "64000")
	onCluster(t, func(c cluster) { c.succeeds(oneTask, 1) })
}

func TestTheQueueIsAskedEveryTenSecondsAtMost(t *testing.T) {
	onCluster(t, func(c cluster) {
		c.set("queued")
		time.AfterFunc(10*time.Minute, func() { c.unset("queued") })
		asked := []time.Time{time.Now()}
		c.succeeds(oneTask, 1, func(Progress) {
			if len(c.calls("squeue")) == len(asked) {
				asked = append(asked, time.Now())
			}
		})
		if len(asked) < 10 || len(asked) != 1+len(c.calls("squeue")) {
			c.Errorf("%d reports followed %d questions", len(asked)-1, len(c.calls("squeue")))
		}
		for k, at := range asked[1:] {
			pause := at.Sub(asked[k])
			if pause < 10*time.Second || pause > time.Minute {
				c.Fatalf("question %d came after %v", k, pause)
			}
		}
	})
}

func TestOptionsAreAppliedOrRemarkedOn(t *testing.T) {
	onCluster(t, func(c cluster) {
		var remarks []string
		slurm := Slurm{Tasks: 1, Options: []string{"-Jmine", "--output", "my.log", "--array=0-99%5"}}
		c.succeeds(slurm, 1, func(p Progress) { remarks = append(remarks, p.Remark) })
		call := c.calls("sbatch")[0]
		if strings.Contains(call, "--job-name=force") || strings.Count(call, "--output") != 1 {
			c.Errorf("sbatch was called with %q", call)
		}
		if !slices.ContainsFunc(remarks, func(r string) bool { return strings.Contains(r, "--array is ignored") }) {
			c.Errorf("the remarks are %q", remarks)
		}
	})
}

func TestClusterFaultsAreNamed(t *testing.T) {
	onCluster(t, func(c cluster) { c.fails(c.Context(), Slurm{Partition: "none"}, "invalid partition") })
	t.Setenv("PROGRAM", "other data")
	onCluster(t, func(c cluster) {
		c.fails(c.Context(), oneTask, "not the one that was submitted")
		if len(c.calls("sbatch")) != 2 {
			c.Errorf("%d arrays were submitted in vain, want 2", len(c.calls("sbatch")))
		}
	})
	t.Setenv("CONFIG", "MaxArraySize = 0")
	onCluster(t, func(c cluster) { c.fails(c.Context(), Slurm{}, "does not allow job arrays") })
	t.Setenv("PATH", t.TempDir())
	cluster{T: t, dir: t.TempDir()}.fails(t.Context(), Slurm{}, "Slurm's commands")
}

func TestArgumentsStayText(t *testing.T) {
	batch := filepath.Join(t.TempDir(), "a 'batch' $x")
	args := []string{
		"two words", "it's", "$(echo no)", "`echo no`", "; echo no", "line\n#SBATCH --time=1", "plain\n", "", `\`, "*",
	}
	must(0, os.Mkdir(batch, 0o777))
	must(0, os.WriteFile(filepath.Join(batch, programFile), []byte("#!/bin/sh\nprintf '%s|' \"$@\"\n"), 0o777))
	got, want := string(must(exec.Command("sh", "-c", script(batch, args)).Output())), strings.Join(args, "|")+"|"
	if got != want {
		t.Errorf("the program got %q, want %q", got, want)
	}
}
