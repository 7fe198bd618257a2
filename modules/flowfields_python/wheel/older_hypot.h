// Included into FFmpeg's sources. The hypot of glibc 2.35 is all that would keep the wheel from glibc 2.34, which
// is that of RHEL 9 and Amazon Linux 2023.
#ifdef __x86_64__
__asm__(".symver hypot, hypot@GLIBC_2.2.5");
#endif
