AC_INIT([Hence], [0.1.0], [], [hence])
AC_CONFIG_SRCDIR([cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
# The makefile uses GNU make's functions and pattern rules.
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_RANLIB
AC_PROG_LN_S
AC_SUBST([ARFLAGS], [cr])

PKG_CHECK_MODULES([LIBRARIES], [gmp jansson libedit libutf8proc libxml-2.0 z3])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
                  [AC_MSG_WARN([cmocka is missing, and 'make check' needs it])])

# Automake cannot read make's functions in TESTS, but passes a substitution through.
AC_SUBST([FOUND_TESTS], ['$(unit_tests) $(suite_tests)'])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
