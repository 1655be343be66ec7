package archive

import (
	"encoding/binary"
	"fmt"
	"os"
)

// Steps is how many steps the simulation in a file has taken. It does not load the file, which may be huge.
func Steps(path string) (steps int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	r, err := Open(file, info.Size())
	if err != nil {
		return 0, err
	}
	if len(r.entries) == 0 || r.entries[0].Name != "counters" {
		return 0, fmt.Errorf("%s does not start with its counters", path)
	}
	err = binary.Read(r.data, binary.LittleEndian, &steps) // They are the first of the counters.
	return steps, err
}
