package cli

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"sandwich/datasets"
	"sandwich/internal/server/app"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

// checkFileArgument lets `sandwich FILE` through, and answers a mistyped command as one.
func checkFileArgument(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	info, err := os.Stat(args[0])
	if name, isSample := strings.CutPrefix(args[0], store.SamplePrefix); isSample {
		if _, err := datasets.FindSample(name); err != nil {
			return err
		}
	} else if err != nil || info.IsDir() {
		advice := "sandwich --help lists the commands."
		if meant := cmd.SuggestionsFor(args[0]); len(meant) > 0 {
			advice = "Did you mean sandwich " + meant[0] + "?"
		}
		return fault.New(fault.Invalid, "There is no command or file called %q. %s", args[0], advice)
	}
	if len(args) > 1 {
		return fault.New(fault.Invalid, "Open one file at a time.")
	}
	return nil
}

// openDashboard is `sandwich [FILE]`: serve, made easy for one person at their own machine.
func openDashboard(cmd *cobra.Command, args []string, config app.Config) error {
	// Whoever chose where it is reached is hosting it, and wants no other port.
	hosting := cmd.Flags().Changed("addr") || config.PublicURL != ""
	if len(args) == 0 && hosting {
		return serveDashboard(cmd, config, nil)
	}
	config.AnyPort = !hosting
	show := func(links app.Links) error { return showPage(cmd, args, links) }
	err := serveDashboard(cmd, config, show)
	if !errors.Is(err, store.ErrFolderInUse) || hosting || len(args) == 0 && browserCommand() == nil {
		return err
	}
	// Starting it again, or opening a file with it, leads to the one that is running.
	running := app.LocalURL(config.Store.Dir)
	if running == "" {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Sandwich is already running at %s\n", running)
	return show(app.Links{URL: running})
}

// showPage opens the home page, or that of the file in args, if there is a desktop.
func showPage(cmd *cobra.Command, args []string, links app.Links) error {
	page := links.URL + "/"
	if len(args) > 0 {
		id, err := dashboard{cmd.Context(), links}.datasetFor(args[0])
		if err != nil {
			return err
		}
		page += "datasets/" + url.PathEscape(id)
		fmt.Fprintf(cmd.OutOrStdout(), "%s is at %s\n", printable(args[0]), page)
	}
	// Other users of the machine can read a command's arguments, so a link with a token is left to the host.
	if command := browserCommand(); command != nil && links.HostToken == "" {
		if err := startDetached(append(command, page)); err != nil {
			fmt.Fprintf(cmd.ErrOrStderr(), "The browser did not open (%v). Open %s yourself.\n", err, page)
		}
	}
	return nil
}

// dashboard calls the API of a server on this machine, as its host.
type dashboard struct {
	ctx context.Context
	app.Links
}

// datasetFor uploads a file, unless it is there already: its page then has its corrections and its runs.
func (d dashboard) datasetFor(path string) (string, error) {
	if strings.HasPrefix(path, store.SamplePrefix) {
		return path, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	// One byte past the limit is enough for the server to refuse it.
	content, err := io.ReadAll(io.LimitReader(file, datasets.MaxBytes+1))
	if err != nil {
		return "", err
	}
	if id, err := d.findCopy(content); id != "" || err != nil {
		return id, err
	}
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	part, _ := form.CreateFormFile("file", filepath.Base(path))
	_, _ = part.Write(content)
	_ = form.Close()
	var added struct{ ID string }
	err = d.call(http.MethodPost, "", form.FormDataContentType(), &body, decodeInto(&added))
	return added.ID, err
}

func (d dashboard) findCopy(content []byte) (string, error) {
	var list struct {
		Datasets []struct {
			ID   string
			Size int
		}
	}
	// On a shared server the copy could be a student's.
	if d.HostToken != "" {
		return "", nil
	}
	if err := d.call(http.MethodGet, "", "", nil, decodeInto(&list)); err != nil {
		return "", err
	}
	wanted := sha256.Sum256(content)
	for _, stored := range list.Datasets {
		if stored.Size != len(content) {
			continue
		}
		hash := sha256.New()
		err := d.call(http.MethodGet, "/"+stored.ID+"/file", "", nil, func(file io.Reader) error {
			_, err := io.Copy(hash, file)
			return err
		})
		if err != nil || bytes.Equal(hash.Sum(nil), wanted[:]) {
			return stored.ID, err
		}
	}
	return "", nil
}

// call sends a request to a path under /api/datasets.
func (d dashboard) call(method, path, contentType string, body io.Reader, read func(io.Reader) error) error {
	request, err := http.NewRequestWithContext(d.ctx, method, d.URL+"/api/datasets"+path, body)
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", contentType)
	request.Header.Set("Authorization", "Bearer "+d.HostToken)
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK {
		return read(response.Body)
	}
	refusal := struct{ Error string }{response.Status}
	_ = decodeInto(&refusal)(response.Body)
	return errors.New(refusal.Error)
}

func decodeInto(value any) func(io.Reader) error {
	return func(answer io.Reader) error { return json.NewDecoder(answer).Decode(value) }
}
