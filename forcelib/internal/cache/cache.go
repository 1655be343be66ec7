// Package cache finds the user's folder of results and checkpoints.
package cache

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache/store"
)

// ErrNoFolder says that the user has no folder for caches. Like a folder that cannot be written to, it stops no run.
var ErrNoFolder = errors.New("set FORCE_CACHE to a folder for results")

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
			return cache, fmt.Errorf("%w: %w", ErrNoFolder, err)
		}
		cache.Dir = filepath.Join(dir, "spikeforce")
	}
	return cache, nil
}

// Checkpoint is the one for the run that will give a result. Its file counts as an entry of the store,
// so one that is abandoned goes in its turn. If the folder cannot be made, it warns and keeps nothing.
func Checkpoint(cache store.Store, result store.Key, warn func(error)) forcelib.Checkpoint {
	err := os.MkdirAll(cache.Dir, 0o777)
	if err != nil {
		warn(fmt.Errorf("the cache cannot be used: %w", err))
		return forcelib.Checkpoint{}
	}
	return forcelib.Checkpoint{Path: cache.Path(sha256.Sum256(result[:])), Warn: Once(warn)}
}

// Once passes on only the first warning, as those that follow mostly have the same cause.
func Once(warn func(error)) func(error) {
	var once sync.Once
	return func(err error) { once.Do(func() { warn(err) }) }
}

type warnKey struct{}

// Optional is a context for work whose folder is only a cache. See [Tolerate].
func Optional(ctx context.Context, warn func(error)) context.Context {
	return context.WithValue(ctx, warnKey{}, Once(warn))
}

// Tolerate turns an error in writing into a warning and returns nil, if the context is [Optional].
func Tolerate(ctx context.Context, err error) error {
	warn, optional := ctx.Value(warnKey{}).(func(error))
	if err == nil || !optional {
		return err
	}
	warn(err)
	return nil
}
