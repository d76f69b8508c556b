package settings

import (
	"encoding/json"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
)

// File is a setting that names a second table. Only its name is in JSON.
type File struct {
	// Name is a path on the command line, and a data set's id in the API. Either may be sample:NAME.
	Name string
	// Table is nil until WithFiles has read it, and for a word of the setting's keywords tag.
	Table *datasets.Table
}

func (f File) String() string { return f.Name }

// MarshalJSON writes the name.
func (f File) MarshalJSON() ([]byte, error) { return json.Marshal(f.Name) }

// UnmarshalJSON reads the name.
func (f *File) UnmarshalJSON(data []byte) error {
	*f = File{}
	return (*Text)(&f.Name).UnmarshalJSON(data)
}

// isKeyword reports whether a name is no file's. A keyword that ends in a colon is followed by a value.
func (d *Setting) isKeyword(name string) bool {
	return slices.ContainsFunc(strings.Split(d.tag.Get("keywords"), ","), func(keyword string) bool {
		return name == keyword || (strings.HasSuffix(keyword, ":") && strings.HasPrefix(name, keyword))
	})
}

// WithFiles returns the settings with each file replaced by what open makes of its name.
// Whoever runs an analysis calls it first, since only they know what a name means.
func (s Settings) WithFiles(open func(name string) (File, error)) (Settings, error) {
	for _, d := range All() {
		named, _ := s.field(d).Interface().(*File)
		if named == nil || d.isKeyword(named.Name) {
			continue
		}
		opened, err := open(named.Name)
		if err != nil {
			// Whatever option it names, the fault is in this file and not in the main one.
			failure := *fault.From(err)
			if failure.Code == fault.Internal {
				return s, err
			}
			failure.Field, failure.Message = d.Name, "The file for the "+d.Name+" cannot be used: "+failure.Message
			return s, &failure
		}
		*s.field(d).Addr().Interface().(**File) = &opened
	}
	return s, nil
}
