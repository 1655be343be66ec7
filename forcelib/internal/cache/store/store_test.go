package store

import (
	"math"
	"math/rand"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"testing"
	"testing/quick"
	"time"

	"gonum.org/v1/gonum/mat"
)

type sample struct {
	Name   string
	Words  []string
	Count  int32
	Values []float64
	Pairs  []struct {
		At   time.Duration
		Root complex128
	}
}

func save(t *testing.T, s Store, key byte, pointer any) {
	t.Helper()
	if err := s.Save(Key{key}, pointer); err != nil {
		t.Fatal(err)
	}
}

func has(s Store, key byte) bool { return s.Load(Key{key}, new([]float64)) }

func TestValuesComeBack(t *testing.T) {
	s := Store{t.TempDir(), 1e6}
	same := func(in sample) bool {
		var out sample
		save(t, s, 1, &in)
		return s.Load(Key{1}, &out) && in.Name == out.Name && in.Count == out.Count &&
			slices.Equal(in.Words, out.Words) && slices.Equal(in.Values, out.Values) && slices.Equal(in.Pairs, out.Pairs)
	}
	if err := quick.Check(same, &quick.Config{MaxCount: 30, Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}

	type pointers struct {
		Matrix, None *mat.Dense
		Nothing      any
	}
	in, out := pointers{Matrix: mat.NewDense(1, 2, []float64{math.Inf(1), 2})}, pointers{}
	if save(t, s, 2, &in); !s.Load(Key{2}, &out) || !reflect.DeepEqual(in, out) {
		t.Errorf("loaded %v, saved %v", out, in)
	}
}

func TestWhatWouldBeLostIsRefused(t *testing.T) {
	s := Store{t.TempDir(), 1e6}
	for _, pointer := range []any{&struct{ hidden []int }{}, &struct{ F func() }{}, &[]any{"a"}, &struct{ A any }{1}} {
		if s.Save(Key{}, pointer) == nil {
			t.Errorf("saved a %T", pointer)
		}
	}
}

func TestAnyDamageIsAMiss(t *testing.T) {
	s := Store{t.TempDir(), 1e6}
	save(t, s, 1, &[]float64{1, 2, 3})
	whole, _ := os.ReadFile(s.Path(Key{1}))
	loads := func(key byte, content []byte) bool {
		if err := os.WriteFile(s.Path(Key{key}), content, 0o666); err != nil {
			t.Fatal(err)
		}
		return has(s, key)
	}
	for i := range whole {
		flipped := slices.Clone(whole)
		flipped[i] ^= 0x40
		if loads(1, flipped) || loads(1, whole[:i]) {
			t.Errorf("loaded an entry changed or cut at byte %d", i)
		}
	}
	if loads(1, append(slices.Clone(whole), 0)) || loads(2, whole) || !loads(1, whole) {
		t.Error("only the whole entry, under its own name, may load")
	}
}

func TestTheLongestUnusedGoFirst(t *testing.T) {
	s := Store{t.TempDir(), 3000}
	values := make([]float64, 100)
	age := func(path string, by time.Duration) {
		if err := os.Chtimes(path, time.Time{}, time.Now().Add(-by)); err != nil {
			t.Fatal(err)
		}
	}
	others := map[string]bool{"thesis.entry": true, ".notes.partial": true, ".ABCDEFGHIJKLMNOPQRSTUVWXYZ.partial": false}
	for name := range others {
		if err := os.WriteFile(filepath.Join(s.Dir, name), make([]byte, 5000), 0o666); err != nil {
			t.Fatal(err)
		}
		age(filepath.Join(s.Dir, name), 48*time.Hour)
	}
	for key := range byte(3) {
		save(t, s, key, &values)
		age(s.Path(Key{key}), time.Duration(9-key)*time.Hour)
	}
	has(s, 0)
	save(t, s, 3, &values)
	if huge := make([]float64, 1000); s.Save(Key{4}, &huge) == nil {
		t.Error("saved an entry over the limit")
	}
	for key, want := range []bool{true, false, true, true, false} {
		if has(s, byte(key)) != want {
			t.Errorf("entry %d: want kept = %v", key, want)
		}
	}
	for name, want := range others {
		if _, err := os.Stat(filepath.Join(s.Dir, name)); (err == nil) != want {
			t.Errorf("%s: want kept = %v", name, want)
		}
	}
}

func TestSharersSeeWholeEntriesOrNone(t *testing.T) {
	s := Store{t.TempDir(), 200_000} // room for two of the three keys
	var group sync.WaitGroup
	for writer := range 4 {
		group.Go(func() {
			for i := range 15 {
				key := Key{byte((writer + i) % 3)}
				in, out := slices.Repeat([]float64{float64(key[0])}, 10_000), []float64(nil)
				if err := s.Save(key, &in); err != nil {
					t.Error(err)
				}
				if s.Load(key, &out) && !slices.Equal(in, out) {
					t.Error("loaded something that was never saved")
				}
			}
		})
	}
	group.Wait()
}

func BenchmarkLoad200MB(b *testing.B) {
	s, values := Store{b.TempDir(), 1e9}, make([]float64, 25e6)
	if err := s.Save(Key{}, &values); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if !has(s, 0) {
			b.Fatal("not loaded")
		}
	}
}
