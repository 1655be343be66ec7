// Package cache finds the user's folder of results and checkpoints.
package cache

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache/store"
)

// Open follows FORCE_CACHE and FORCE_CACHE_GB.
func Open() (store.Store, error) {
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

// Checkpoint is the one for the run that will give a result. Its file counts as an entry of the store,
// so one that is abandoned goes in its turn. Only its first fault is told.
func Checkpoint(cache store.Store, result store.Key, warn func(error)) forcelib.Checkpoint {
	_ = os.MkdirAll(cache.Dir, 0o777) // Writing will say what is wrong.
	var once sync.Once
	return forcelib.Checkpoint{Path: cache.Path(sha256.Sum256(result[:])), Warn: func(err error) { once.Do(func() { warn(err) }) }}
}
