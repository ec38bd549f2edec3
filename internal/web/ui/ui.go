// Package ui holds the dashboard: static files that a browser runs as they are.
package ui

import (
	"embed"
	"io/fs"
)

// The vendor folder is flat because Go leaves the subfolders of any "vendor" out of a published module.
//
//go:embed index.html icon.svg css js vendor/*.js vendor/*.css vendor/*.LICENSE
var embedded embed.FS

// SignIn is the sign-in page, with <!--message--> where a message goes.
//
//go:embed sign-in.html
var SignIn []byte

// Files is the dashboard, with index.html at its root.
var Files fs.FS = embedded
