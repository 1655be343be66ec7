package media

import (
	"bytes"
	"errors"
)

// checkEnding refuses a recording that does not end as its format says. It is for
// formats whose headers give no length, and which ffmpeg takes to end wherever the file does.
func checkEnding(path string) error {
	f, err := openFile(path)
	if err != nil {
		return errors.Unwrap(err)
	}
	defer f.close()
	const packet = 188 // bytes, in a transport stream
	head, tail := make([]byte, 2*packet+1), make([]byte, min(f.Size(), 1<<16))
	f.ReadAt(head, 0) // What cannot be read stays blank, and ffmpeg will say why.
	f.ReadAt(tail, f.Size()-int64(len(tail)))

	whole := true
	switch {
	case bytes.HasPrefix(head, []byte("OggS")):
		whole = endsOgg(tail)
	case bytes.HasPrefix(head, []byte("GIF8")):
		whole = bytes.HasSuffix(bytes.TrimRight(tail, "\x00\r\n"), []byte("\x00;"))
	case head[0] == 'G' && head[packet] == 'G' && head[2*packet] == 'G':
		whole = f.Size()%packet == 0
	}
	if !whole {
		return errors.New("it is cut short: it does not end as its format must")
	}
	return nil
}

// endsOgg reports whether the last page is marked as that, and has all the bytes that its table of lengths promises.
func endsOgg(tail []byte) bool {
	const headerSize, lastPage = 27, 4
	page := tail[max(0, bytes.LastIndex(tail, []byte("OggS\x00"))):]
	if len(page) < headerSize || page[5]&lastPage == 0 {
		return false
	}
	size := headerSize + int(page[headerSize-1])
	for _, length := range page[headerSize:min(size, len(page))] {
		size += int(length)
	}
	return size <= len(page)
}
