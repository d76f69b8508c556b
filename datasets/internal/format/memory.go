package format

import (
	"cmp"
	"io"
)

// memoryBudget is what the io.Reader given to Open may also be, so that a
// server can hold many readings to its memory. Reserve may block.
type memoryBudget interface {
	Reserve(bytes int64) error
}

// Reserve asks for leave to allocate more memory. A rough figure will do, if it is not too low.
func (f *File) Reserve(bytes int) error {
	if f.budget == nil {
		return nil
	}
	if err := f.budget.Reserve(int64(bytes)); err != nil {
		f.refusal = err
	}
	return f.refusal
}

// copiesOfBytes is how many times a file's bytes are held at the peak: as read, as decoded, and as a string.
const copiesOfBytes = 3

// reservingReader reserves memory for the bytes that it passes on.
type reservingReader struct {
	io.Reader
	file *File
}

func (r reservingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	return n, cmp.Or(r.file.Reserve(copiesOfBytes*n), err)
}
