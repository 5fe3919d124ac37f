package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/s3utils"
)

// A request may take requestTimeout, plus the time that its body needs at slowestRate.
const (
	requestTimeout = 30 * time.Second
	slowestRate    = 256 << 10 // bytes a second
	listTimeout    = 10 * time.Minute
)

var errTimeout = errors.New("the server did not answer in time")

// contentTypes lets a browser show a report directly from the bucket.
var contentTypes = map[string]string{
	".json": "application/json", ".html": "text/html; charset=utf-8", ".svg": "image/svg+xml",
	".csv": "text/csv; charset=utf-8", ".md": "text/markdown; charset=utf-8",
}

// bucket is a store on S3.
type bucket struct {
	client *regionalClient
	name   string
	// prefix is empty or ends in a slash.
	prefix string
}

// OpenS3 returns the store at s3://BUCKET/PREFIX. It does not contact the server.
func OpenS3(location string, settings S3) (*Store, error) {
	location = strings.TrimRight(location, "/")
	rest, isS3 := strings.CutPrefix(location, "s3://")
	name, prefix, _ := strings.Cut(rest, "/")
	if !isS3 || s3utils.CheckValidBucketName(name) != nil || prefix != "" && !validKey(prefix) {
		return nil, fmt.Errorf("%q is not s3://BUCKET/PREFIX with a valid bucket and no empty, . or .. part: %w", location, fs.ErrInvalid)
	}
	client, err := settings.client()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", location, err)
	}
	if prefix != "" {
		prefix += "/"
	}
	return &Store{location: location, backend: bucket{client: client, name: name, prefix: prefix}}, nil
}

func transferTimeout(size int64) time.Duration {
	return requestTimeout + time.Duration(size/slowestRate)*time.Second
}

func (b bucket) open(ctx context.Context, key string) (io.ReadCloser, int64, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	timer := time.AfterFunc(requestTimeout, func() { cancel(errTimeout) })
	release := func() {
		timer.Stop()
		cancel(nil)
	}
	var (
		body io.ReadCloser
		info minio.ObjectInfo
	)
	err := b.client.do(func(client *minio.Core) (err error) {
		body, info, _, err = client.GetObject(ctx, b.name, b.prefix+key, minio.GetObjectOptions{})
		return err
	})
	if err == nil && info.Size < 0 {
		err = errors.Join(errors.New("the server gave no Content-Length"), body.Close())
	}
	if err != nil {
		defer release()
		return nil, 0, b.translateError(ctx, err)
	}
	timer.Reset(transferTimeout(info.Size))
	return download{ReadCloser: body, release: release}, info.Size, nil
}

// download is a body whose time-out ends when it is closed.
type download struct {
	io.ReadCloser
	release func()
}

func (d download) Close() error {
	defer d.release()
	return d.ReadCloser.Close()
}

func (b bucket) stat(ctx context.Context, key string) error {
	ctx, cancel := context.WithTimeoutCause(ctx, requestTimeout, errTimeout)
	defer cancel()
	return b.translateError(ctx, b.client.do(func(client *minio.Core) error {
		_, err := client.StatObject(ctx, b.name, b.prefix+key, minio.StatObjectOptions{})
		return err
	}))
}

func (b bucket) write(ctx context.Context, key string, data content, replace bool) error {
	if replace {
		return b.put(ctx, key, data, minio.PutObjectOptions{})
	}
	// Some servers ignore If-None-Match and overwrite the object, so check first whether it exists.
	// With credentials that may write but not read, only the header prevents overwriting.
	if err := b.stat(ctx, key); err == nil {
		return fs.ErrExist
	} else if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
		return err
	}
	var ifAbsent minio.PutObjectOptions
	ifAbsent.SetMatchETagExcept("*")
	err := b.put(ctx, key, data, ifAbsent)
	if minio.ToErrorResponse(err).StatusCode != http.StatusNotImplemented {
		return err
	}
	// This server refuses conditional writes. Check again, since the refusal may have taken as long
	// as an upload.
	if err := b.stat(ctx, key); !errors.Is(err, fs.ErrNotExist) {
		return cmp.Or(err, fs.ErrExist)
	}
	return b.put(ctx, key, data, minio.PutObjectOptions{})
}

func (b bucket) put(ctx context.Context, key string, data content, options minio.PutObjectOptions) error {
	ctx, cancel := context.WithTimeoutCause(ctx, transferTimeout(data.size()), errTimeout)
	defer cancel()
	// One part of a known size needs no buffer, and If-None-Match applies only to such an upload.
	options.DisableMultipart, options.ContentType = true, contentTypes[path.Ext(key)]
	return b.translateError(ctx, b.client.do(func(client *minio.Core) error {
		return data.read(func(body io.Reader) error {
			_, err := client.Client.PutObject(ctx, b.name, b.prefix+key, body, data.size(), options)
			return err
		})
	}))
}

func (b bucket) remove(ctx context.Context, key string) error {
	ctx, cancel := context.WithTimeoutCause(ctx, requestTimeout, errTimeout)
	defer cancel()
	err := b.translateError(ctx, b.client.do(func(client *minio.Core) error {
		return client.RemoveObject(ctx, b.name, b.prefix+key, minio.RemoveObjectOptions{})
	}))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (b bucket) removeFolder(ctx context.Context, folder string) error {
	keys, err := b.list(ctx, folder)
	if err != nil || len(keys) == 0 || b.removeTogether(ctx, keys) == nil {
		return err
	}
	// Not every server deletes several objects in one request.
	for _, key := range keys {
		if err := b.remove(ctx, key); err != nil {
			return err
		}
	}
	return nil
}

// removeTogether makes one request for each thousand keys.
func (b bucket) removeTogether(ctx context.Context, keys []string) error {
	ctx, cancel := context.WithTimeoutCause(ctx, listTimeout, errTimeout)
	defer cancel()
	objects := make([]minio.ObjectInfo, len(keys))
	for k, key := range keys {
		objects[k].Key = b.prefix + key
	}
	return b.client.do(func(client *minio.Core) error {
		results, err := client.RemoveObjectsWithIter(ctx, b.name, slices.Values(objects), minio.RemoveObjectsOptions{})
		if err != nil {
			return err
		}
		for result := range results {
			err = cmp.Or(err, result.Err)
		}
		return cmp.Or(err, ctx.Err())
	})
}

func (b bucket) list(ctx context.Context, folder string) (keys []string, err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, listTimeout, errTimeout)
	defer cancel()
	err = b.client.do(func(client *minio.Core) error {
		keys = nil
		for object := range client.ListObjectsIter(ctx, b.name, minio.ListObjectsOptions{Prefix: b.prefix + folder + "/", Recursive: true}) {
			if object.Err != nil {
				return object.Err
			}
			if key := strings.TrimPrefix(object.Key, b.prefix); validKey(key) {
				keys = append(keys, key)
			}
		}
		return nil
	})
	if err != nil {
		return nil, b.translateError(ctx, err)
	}
	// minio-go ends a cancelled listing without an error.
	return keys, context.Cause(ctx)
}

// translateError turns the S3 errors that callers act on into those of io/fs.
func (b bucket) translateError(ctx context.Context, err error) error {
	response := minio.ToErrorResponse(err)
	switch {
	case err == nil:
		return nil
	case response.Code == "NoSuchKey":
		return fs.ErrNotExist
	case response.Code == "NoSuchBucket":
		return fmt.Errorf("%s has no bucket %q", b.client.endpoint(), b.name)
	case response.StatusCode == http.StatusPreconditionFailed:
		return fs.ErrExist
	case response.StatusCode == http.StatusForbidden:
		return fmt.Errorf("%w by %s (%s): check the credentials and their policy", fs.ErrPermission, b.client.endpoint(), response.Code)
	case strings.HasSuffix(response.Code, "InvalidObjectName"), response.Code == "KeyTooLongError":
		return fmt.Errorf("%w: %w", fs.ErrInvalid, err)
	case errors.Is(context.Cause(ctx), errTimeout):
		return fmt.Errorf("%s: %w", b.client.endpoint(), errTimeout)
	}
	return err
}
