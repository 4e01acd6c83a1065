// Package mailer turns a Letter into a mail in text and HTML, and sends it by
// SMTP or writes it to a folder.
package mailer
