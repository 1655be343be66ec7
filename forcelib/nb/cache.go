package nb

import (
	"context"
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

// cached loads the value that k stands for, or computes and stores it. A computation that is cut short goes on from its checkpoint next time.
func cached[T any](k *key.Key, plot live, compute func(context.Context, forcelib.Checkpoint, func(forcelib.Progress)) (T, error)) T {
	folder := Must(cache.Open())
	name, unfit := k.Sum()
	load := func() (v T, found bool) {
		found = unfit == nil && folder.Load(name, &v)
		return v, found
	}
	if v, found := load(); found {
		return v
	}
	return Must(watched(plot, func(ctx context.Context, watch func(forcelib.Progress)) (T, error) {
		defer takeTurn(ctx, folder, name)()
		if v, found := load(); found {
			return v, nil
		}
		var checkpoint forcelib.Checkpoint
		if unfit == nil {
			checkpoint = cache.Checkpoint(folder, name, func(err error) { warn("%v", err) })
		}
		v, err := compute(ctx, checkpoint, watch)
		if err != nil {
			return v, err
		}
		if err = unfit; err == nil {
			err = folder.Save(name, &v)
		}
		if err != nil {
			warn("this result is not cached: %v", err)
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
