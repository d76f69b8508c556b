package jobs

import (
	"context"
	"encoding/json"

	"sandwich/datasets"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

// Inputs are what an analysis takes.
type Inputs struct {
	Table *datasets.Table
	// Settings hold the tables of the files that they name.
	Settings settings.Settings

	// bytes is the memory of all the tables, and peak the most that reading them in turn takes.
	bytes, peak int64
}

// FindFor returns a data set that an owner may use: a sample, their own, or one of the host's.
func (t *Tables) FindFor(ctx context.Context, owner, id string) (Source, error) {
	source, err := t.Find(ctx, id)
	if err == nil && source.Sample == nil && source.Owner != owner && source.Owner != store.HostOwner && owner != store.HostOwner {
		return Source{}, fault.New(fault.Forbidden, "This data set is someone else's. Upload your own copy to work with it.")
	}
	return source, err
}

// Inputs reads a request's data set, and any that its settings name. Those are read under their own options.
func (t *Tables) Inputs(ctx context.Context, request Request) (Inputs, error) {
	return t.inputs(ctx, request, false)
}

func (t *Tables) inputs(ctx context.Context, request Request, forRun bool) (in Inputs, err error) {
	read := func(source Source, options datasets.Options) (*datasets.Table, error) {
		parsed, err := t.read(ctx, source, options, forRun)
		if err != nil {
			return nil, err
		}
		in.bytes, in.peak = in.bytes+parsed.bytes, max(in.peak, in.bytes+parsed.peak)
		return parsed.Table, nil
	}
	if in.Table, err = read(request.Source, request.Settings.Options()); err != nil {
		return in, err
	}
	in.Settings, err = request.Settings.WithFiles(func(id string) (settings.File, error) {
		file, options := settings.File{Name: id}, datasets.Options{}
		source, err := t.FindFor(ctx, request.Owner, id)
		if err == nil {
			err = json.Unmarshal(source.Options, &options)
		}
		if err == nil {
			file.Table, err = read(source, options)
		}
		return file, err
	})
	return in, err
}
