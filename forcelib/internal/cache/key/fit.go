package key

import "io/fs"

// Fit hashes the code that a result of package fit depends on. That package also draws figures and writes
// files, which change no result, so its own files are hashed as they stand, without all that they import.
func (k *Key) Fit() {
	k.Code("signals")
	k.Code("analysis")
	names, err := fs.Glob(sources, "fit/*.go")
	k.fail(err)
	for _, name := range append(names, "media/data.go") {
		text, err := fs.ReadFile(sources, name)
		k.fail(err)
		k.hash.Text(string(text))
	}
}
