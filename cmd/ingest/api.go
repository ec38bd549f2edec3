package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/spf13/cobra"

	"github.com/ruinwatch/ruinwatch/internal/access"
	"github.com/ruinwatch/ruinwatch/internal/command"
)

// api is the way to a running monitor's routes that change things.
type api struct {
	url   string
	token access.Secret
}

// apiFlags come first, as only they fall back on the environment.
func apiFlags(cmd *cobra.Command, a *api) {
	cmd.Flags().StringVar(&a.url, "url", "http://127.0.0.1:8080", "`URL` of the monitor")
	command.SecretFlags(cmd, &a.token, "write-token", "the monitor's write `token`")
	command.ReadEnvironment(cmd)
}

// maxAnswerBytes bounds what is read of an answer.
const maxAnswerBytes = 16 << 20

// post decodes the answer to a request. A body's size is 0 if it is unknown.
func (a *api) post(ctx context.Context, route string, query url.Values, body io.Reader, size int64, answer any) error {
	if err := a.token.Load("write-token"); err != nil {
		return err
	}
	root, err := url.Parse(a.url)
	if err != nil || root.Scheme != "http" && root.Scheme != "https" {
		return command.Usagef("--url must be like http://127.0.0.1:8080")
	}
	address := root.JoinPath("api/v1", route)
	address.RawQuery = query.Encode()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address.String(), body)
	if err != nil {
		return err
	}
	if request.ContentLength = size; body != nil {
		request.Header.Set("Expect", "100-continue") // A refusal then comes before the file is sent.
	}
	if a.token.Value != "" {
		request.Header.Set("Authorization", "Bearer "+a.token.Value)
	}
	// A redirect would turn the request into a GET, whose answer would pass for success.
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("no answer from %s: %w; start 'monitor serve', or pass --url. It is safe to try again", root.Redacted(), errors.Unwrap(err))
	}
	defer func() { _ = response.Body.Close() }()
	decoder := json.NewDecoder(io.LimitReader(response.Body, maxAnswerBytes))
	var refusal struct {
		Error string `json:"error"`
	}
	switch {
	case response.StatusCode == http.StatusOK && decoder.Decode(answer) == nil:
		return nil
	case response.StatusCode == http.StatusUnauthorized:
		return errors.New("the monitor needs its write token; pass --write-token-file")
	case decoder.Decode(&refusal) == nil && refusal.Error != "":
		return errors.New(refusal.Error)
	}
	return fmt.Errorf("%s answered %s, and not as a monitor does; check --url", root.Redacted(), response.Status)
}
