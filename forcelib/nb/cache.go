package nb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache"
	"example.org/spikeforce/forcelib/internal/cache/key"
	"example.org/spikeforce/forcelib/internal/cache/store"
)

func warn(format string, args ...any) { fmt.Fprintf(os.Stderr, "warning: "+format+"\n", args...) }

// openCache gives the cache's folder, or says why there is none. It fails the cell on a bad setting.
func openCache() (store.Store, error) {
	folder, err := cache.Open()
	if !errors.Is(err, cache.ErrNoFolder) {
		Do(err)
	}
	return folder, err
}

// A computation gives a value to be cached. It may keep a checkpoint, and report its progress.
type computation[T any] = func(context.Context, forcelib.Checkpoint, func(forcelib.Progress)) (T, error)

// cached loads the value that k stands for, or computes and stores it.
// A computation that is cut short goes on from its checkpoint next time.
func cached[T any](k *key.Key, plot live, compute computation[T]) T {
	folder, noFolder := openCache()
	name, noName := k.Sum()
	unfit := cmp.Or(noName, noFolder)
	if unfit != nil {
		v := Must(watched(plot, func(ctx context.Context, watch func(forcelib.Progress)) (T, error) {
			return compute(ctx, forcelib.Checkpoint{}, watch)
		}))
		warn("this result is not cached: %v", unfit)
		return v
	}
	load := func() (v T, found bool) {
		found = folder.Load(name, &v)
		return v, found
	}
	v, found := load()
	if found {
		return v
	}
	return Must(watched(plot, func(ctx context.Context, watch func(forcelib.Progress)) (T, error) {
		defer takeTurn(ctx, folder, name)()
		v, found := load()
		if found {
			return v, nil
		}
		complain := cache.Once(func(err error) { warn("%v", err) })
		checkpoint := cache.Checkpoint(folder, name, complain)
		v, err := compute(ctx, checkpoint, watch)
		if err != nil {
			return v, err
		}
		err = folder.Save(name, &v)
		if err != nil {
			complain(fmt.Errorf("this result is not cached: %w", err))
		}
		os.Remove(checkpoint.Path)
		return v, nil
	}))
}

// takeTurn waits while another kernel computes the same result. Locks only
// save work, so where they cannot be had, each kernel goes ahead.
func takeTurn(ctx context.Context, folder store.Store, name store.Key) (release func()) {
	_ = os.MkdirAll(folder.Dir, 0o777)
	lock := flock.New(filepath.Join(folder.Dir, fmt.Sprintf(".%x.lock", name)))
	if held, _ := lock.TryLockContext(ctx, 100*time.Millisecond); !held {
		return func() {}
	}
	return func() {
		os.Remove(lock.Path())
		lock.Close()
	}
}
