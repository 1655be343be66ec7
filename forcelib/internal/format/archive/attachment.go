package archive

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// An attachment is an array of bytes at the very end of a file. Readers that do not ask for it pass it by.

const attachmentType = "|u1"

// Attach is a file that [Write] wrote, with one more array.
func Attach(file []byte, name string, data []byte) ([]byte, error) {
	parts := bytes.SplitN(file, []byte("\n"), 4)
	if len(parts) < 4 || len(parts[3]) < crc32.Size {
		return nil, errors.New("not a saved simulation")
	}
	listed, err := json.Marshal(entry{name, attachmentType, []int{len(data)}})
	if err != nil {
		return nil, err
	}
	list := slices.Concat(bytes.TrimSuffix(parts[2], []byte("]")), []byte(","), listed, []byte("]"))
	arrays := parts[3][:len(parts[3])-crc32.Size]
	newline := []byte("\n")
	attached := slices.Concat(parts[0], newline, parts[1], newline, list, newline, arrays, data)
	return binary.LittleEndian.AppendUint32(attached, crc32.ChecksumIEEE(attached)), nil
}

// Attachment is what [Attach] added to a file under a name, or nil if it has nothing of that name.
func Attachment(file io.ReaderAt, size int64, name string) ([]byte, error) {
	r, err := Open(file, size)
	if err != nil || len(r.entries) == 0 || r.entries[len(r.entries)-1].Name != name {
		return nil, err
	}
	length := int64(r.Len(name))
	if length < 0 || length > size-crc32.Size {
		return nil, fmt.Errorf("the array %s does not fit in the file", name)
	}
	data := make([]byte, length)
	_, err = file.ReadAt(data, size-crc32.Size-length)
	return data, err
}
