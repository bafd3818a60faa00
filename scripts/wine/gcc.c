/* Lets a test under Wine compile a plug-in, with the cross compiler outside. */
#include <windows.h>

int main(int count, char **arguments) {
    int(WINAPI * spawn)(char **, int) = (void *)GetProcAddress(GetModuleHandleA("ntdll.dll"), "__wine_unix_spawnvp");
    arguments[0] = "x86_64-w64-mingw32-gcc";
    return spawn(arguments, TRUE);
}
