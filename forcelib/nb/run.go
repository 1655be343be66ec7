package nb

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/store"
)

// Run is [forcelib.Experiment.Run], with a progress bar the first time and from disk afterwards.
func Run(e forcelib.Experiment) *forcelib.Result {
	Do(e.Validate())
	k := keyFor("run", enginePackage)
	k.experiment(e)
	result := cached(k, func(ctx context.Context, watch func(forcelib.Progress)) (forcelib.Result, error) {
		result, err := value(e.Run(ctx, watch))
		result.Experiment = forcelib.Experiment{} // It may hold functions, which cannot be stored.
		return result, err
	})
	result.Experiment = e
	return &result
}

// Trained is [forcelib.Experiment.Trained], cached like [Run].
// Each call gives a simulation of its own.
func Trained(e forcelib.Experiment) *forcelib.Simulation {
	Do(e.Validate())
	e.Test, e.Record = 0, forcelib.Record{}
	k := keyFor("trained", enginePackage)
	k.experiment(e)
	return cached(k, func(ctx context.Context, watch func(forcelib.Progress)) (*forcelib.Simulation, error) {
		return e.Trained(ctx, watch)
	})
}

// Try records a phase on a clone of sim, and leaves sim as it is. It is cached like [Run].
func Try(sim *forcelib.Simulation, p forcelib.Phase) *forcelib.Recording {
	k := keyFor("try", enginePackage)
	k.phase(sim, p)
	recording := cached(k, func(ctx context.Context, watch func(forcelib.Progress)) (forcelib.Recording, error) {
		return value(sim.Clone().Advance(ctx, p, watch))
	})
	return &recording
}

func value[T any](pointer *T, err error) (v T, _ error) {
	if err == nil {
		v = *pointer
	}
	return v, err
}

// cached loads the value that k stands for, or computes and stores it.
func cached[T any](k *key, compute func(context.Context, func(forcelib.Progress)) (T, error)) T {
	cache, name := Must(openCache()), k.sum()
	var loaded T
	if k.err == nil && cache.Load(name, &loaded) {
		return loaded
	}
	v := Must(watched(compute))
	err := k.err
	if err == nil {
		err = cache.Save(name, &v)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "warning: this result is not cached: %v\n", err)
	}
	return v
}

func openCache() (store.Store, error) {
	cache := store.Store{Dir: os.Getenv("FORCE_CACHE"), Limit: 4e9}
	if text := os.Getenv("FORCE_CACHE_GB"); text != "" {
		gigabytes, err := strconv.ParseFloat(text, 64)
		if err != nil || !(gigabytes > 0 && gigabytes <= 1e6) {
			return cache, fmt.Errorf("FORCE_CACHE_GB is %q: want a number above 0, up to a million", text)
		}
		cache.Limit = int64(gigabytes * 1e9)
	}
	if cache.Dir == "" {
		dir, err := os.UserCacheDir()
		if err != nil {
			return cache, fmt.Errorf("set FORCE_CACHE to a folder for results: %w", err)
		}
		cache.Dir = filepath.Join(dir, "spikeforce")
	}
	return cache, nil
}
