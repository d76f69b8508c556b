// Package client uses the HTTP API as a browser or a script would, for tests and studies.
package client

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"strings"
	"time"

	"github.com/gorilla/websocket"
)

// Client has its own cookies and connections, like one browser.
type Client struct {
	URL string
	// Header goes with every request.
	Header http.Header
	HTTP   *http.Client
}

// New returns a client of the server at a URL.
func New(url string) *Client {
	jar, _ := cookiejar.New(nil)
	return &Client{URL: url, Header: http.Header{}, HTTP: &http.Client{Jar: jar, Transport: &http.Transport{}, Timeout: time.Minute}}
}

// Refusal is an answer with an error status.
type Refusal struct {
	Status  int
	Message string `json:"error"`
	Field   string `json:"field"`
}

func (r *Refusal) Error() string { return fmt.Sprintf("status %d: %s", r.Status, r.Message) }

// Fetch sends a request, and returns the answer's header and body. An error status is a *Refusal.
func (c *Client) Fetch(method, path, contentType string, body io.Reader) (http.Header, []byte, error) {
	request, err := http.NewRequest(method, c.URL+path, body)
	if err != nil {
		return nil, nil, err
	}
	request.Header, request.Host = c.Header.Clone(), c.Header.Get("Host")
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	response, err := c.HTTP.Do(request)
	if err != nil {
		return nil, nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusBadRequest {
		refusal := &Refusal{Status: response.StatusCode}
		_ = json.Unmarshal(answer, refusal)
		err = refusal
	}
	return response.Header, answer, err
}

// Call sends JSON text, and decodes the answer unless into is nil.
func (c *Client) Call(method, path, body string, into any) error {
	_, answer, err := c.Fetch(method, path, "", strings.NewReader(body))
	if err != nil || into == nil {
		return err
	}
	return json.Unmarshal(answer, into)
}

// Follow opens a printed link, and keeps its cookies.
func (c *Client) Follow(link string) error {
	_, query, _ := strings.Cut(link, "?")
	redirects := c.HTTP.CheckRedirect
	defer func() { c.HTTP.CheckRedirect = redirects }()
	c.HTTP.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return c.Call(http.MethodGet, "/?"+query, "", nil)
}

// Upload adds a data set, and returns its id.
func (c *Client) Upload(name string, content []byte) (string, error) {
	// The content goes between the form's opening and its end, and is not copied.
	var around bytes.Buffer
	form := multipart.NewWriter(&around)
	_, _ = form.CreateFormFile("file", name)
	opening := around.Len()
	_ = form.Close()
	body := io.MultiReader(io.LimitReader(&around, int64(opening)), bytes.NewReader(content), &around)
	_, answer, err := c.Fetch(http.MethodPost, "/api/datasets", form.FormDataContentType(), body)
	if err != nil {
		return "", err
	}
	var added struct{ ID string }
	err = json.Unmarshal(answer, &added)
	return added.ID, err
}

// Start queues a run, and returns its id. settings are the members of a JSON object: `"model":"probit"`.
func (c *Client) Start(dataset, settings string) (string, error) {
	var added struct{ ID string }
	err := c.Call(http.MethodPost, "/api/runs", fmt.Sprintf(`{"dataset":%q,%s}`, dataset, settings), &added)
	return added.ID, err
}

// Run is the API's run object.
type Run struct {
	ID, Name, Dataset, State, Error, Command string
	DatasetName                              string `json:"dataset_name"`
	Place                                    int
	Mine                                     bool
	Notes                                    []string
	Started, Finished                        time.Time
	Settings, Result                         map[string]any
}

// Run returns a run as it is now.
func (c *Client) Run(id string) (run Run, err error) {
	err = c.Call(http.MethodGet, "/api/runs/"+id, "", &run)
	return run, err
}

// Dial opens a run's WebSocket.
func (c *Client) Dial(ctx context.Context, id string) (*websocket.Conn, error) {
	transport := c.HTTP.Transport.(*http.Transport)
	dialer := websocket.Dialer{Jar: c.HTTP.Jar, NetDialContext: transport.DialContext, TLSClientConfig: transport.TLSClientConfig}
	conn, response, err := dialer.DialContext(ctx, "ws"+strings.TrimPrefix(c.URL, "http")+"/api/runs/"+id+"/events", c.Header)
	if response != nil {
		_ = response.Body.Close()
		if err != nil {
			err = &Refusal{Status: response.StatusCode, Message: err.Error()}
		}
	}
	return conn, err
}

// Event is one message of a run's WebSocket.
type Event struct {
	Type, State string
	JSON        string `json:"-"`
}

// Watch passes each of a run's events to see. It returns nil when the socket closes normally.
func (c *Client) Watch(ctx context.Context, id string, see func(Event)) error {
	conn, err := c.Dial(ctx, id)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	for {
		_, message, err := conn.ReadMessage()
		if websocket.IsCloseError(err, websocket.CloseNormalClosure) {
			return nil
		}
		if err != nil {
			return err
		}
		event := Event{JSON: string(message)}
		if err := json.Unmarshal(message, &event); err != nil {
			return err
		}
		see(event)
	}
}

// Await watches a run to its end, and returns it.
func (c *Client) Await(ctx context.Context, id string) (Run, error) {
	if err := c.Watch(ctx, id, func(Event) {}); err != nil {
		return Run{}, err
	}
	return c.Run(id)
}
