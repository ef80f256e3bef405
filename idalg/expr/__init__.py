"""Text to syntax trees and elements, and terms to ASCII, Unicode and LaTeX. Knows no particular ring."""
